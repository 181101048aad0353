//! Markdown tables, and the figures in them. A figure that does not exist prints as a dash.

pub struct Table {
    title: &'static str,
    header: &'static str,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// `header` has ` | ` between its columns.
    pub fn new(title: &'static str, header: &'static str) -> Table {
        Table { title, header, rows: Vec::new() }
    }

    pub fn row(&mut self, cells: Vec<String>) {
        self.rows.push(cells);
    }

    pub fn print(&self) {
        if self.rows.is_empty() {
            return;
        }
        println!("### {}\n\n| {} |\n|---|{}", self.title, self.header, "--:|".repeat(self.header.matches('|').count()));
        for row in &self.rows {
            println!("| {} |", row.join(" | "));
        }
        println!();
    }
}

pub fn percentile(mut values: Vec<f64>, percent: usize) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() * percent / 100).or(values.last()).copied()
}

pub fn median(values: Vec<f64>) -> Option<f64> {
    percentile(values, 50)
}

pub fn millis(micros: Option<f64>) -> String {
    figure(micros.map(|micros| micros / 1000.0))
}

pub fn ratio(dividend: Option<f64>, divisor: Option<f64>) -> String {
    figure(dividend.zip(divisor).map(|(dividend, divisor)| dividend / divisor))
}

pub fn figure(value: Option<f64>) -> String {
    match value.filter(|value| value.is_finite()) {
        None => "-".to_string(),
        Some(value @ 100.0..) => format!("{value:.0}"),
        Some(value @ 1.0..) => format!("{value:.1}"),
        Some(value @ 0.1..) => format!("{value:.2}"),
        Some(value) => format!("{value:.3}"),
    }
}
