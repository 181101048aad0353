//! Z3, in this process, on the obligations that `--smtlib` exports. Only the call that solves is timed.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::fs;
use std::time::Instant;

use libloading::Library;

use crate::Result;
use crate::pairs::{self, ROUNDS, Run, SHORT_MICROS};
use crate::table::{Table, millis, ratio};

/// Z3's own measure of work. A time limit would start a timer for each call, and so slow Z3 down.
const RESOURCE_LIMIT: &CStr = c"200000000";

pub fn table(runs: &[&Run]) -> Result<Table> {
    let mut table = Table::new(
        "Against Z3",
        "file | obligations | Z3 undecided | Z3 disputes `unsat` | Z3 solving ms | whole `--only prove` ms | Z3 ÷ ours",
    );
    for run in runs {
        let only = "--only=prove".as_ref();
        let ours = Some(run.file.run(&[only])?.times().iter().sum());
        let folder = tempfile::tempdir()?;
        pairs::batch(&run.file.path, &[only, "--smtlib".as_ref(), folder.path().as_os_str()])?;

        let z3 = Z3::load()?;
        let (mut obligations, mut undecided, mut disputed, mut micros) = (0, 0, 0, 0.0);
        for entry in fs::read_dir(&folder)? {
            let entry = entry?;
            let script = fs::read_to_string(entry.path())?;
            let solve = || z3.solve(&script).map_err(|error| format!("{:?}: {error}", entry.file_name()));
            let (satisfiable, mut time) = solve()?;
            if time < SHORT_MICROS {
                for _ in 1..ROUNDS {
                    time = time.min(solve()?.1);
                }
            }
            obligations += 1;
            micros += time;
            match satisfiable {
                None => undecided += 1,
                Some(true) if script.contains(":status unsat") => disputed += 1,
                Some(_) => continue,
            }
            eprintln!("{} {:?}: Z3 finds it satisfiable: {satisfiable:?}", run.file.name, entry.file_name());
        }
        let mut row = vec![run.file.name.clone()];
        row.extend([obligations, undecided, disputed].map(|count: usize| count.to_string()));
        row.extend([millis(Some(micros)), millis(ours), ratio(Some(micros), ours)]);
        table.row(row);
    }
    Ok(table)
}

type Handle = *mut c_void;

struct Z3 {
    library: Library,
    context: Handle,
}

/// Calls a function of Z3's C API, given with its signature.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr => $type:ty),*) $(-> $result:ty)?) => {
        $library.get::<unsafe extern "C" fn($($type),*) $(-> $result)?>(stringify!($name).as_bytes())?($($argument),*)
    };
}

impl Z3 {
    fn load() -> Result<Z3> {
        // SAFETY: the signatures are those of z3_api.h, and each handle comes from the call that makes it.
        unsafe {
            let library = Library::new(libloading::library_filename("z3"))
                .or_else(|_| Library::new("libz3.so.4"))
                .map_err(|error| format!("cannot load Z3's library (Debian: libz3-4): {error}"))?;
            let (name, limit) = (c"rlimit".as_ptr(), RESOURCE_LIMIT.as_ptr());
            call!(library, Z3_global_param_set(name => *const c_char, limit => *const c_char));
            let config = call!(library, Z3_mk_config() -> Handle);
            let context = call!(library, Z3_mk_context(config => Handle) -> Handle);
            call!(library, Z3_del_config(config => Handle));
            call!(library, Z3_set_error_handler(context => Handle, std::ptr::null_mut() => Handle));
            Ok(Z3 { library, context })
        }
    }

    /// Whether the script is satisfiable, if Z3 can tell, and the microseconds that it took.
    fn solve(&self, script: &str) -> Result<(Option<bool>, f64)> {
        let (Z3 { library, context }, script) = (self, CString::new(script)?);
        let context = *context;
        // SAFETY: as above; the solver is used only while its count of references is 1.
        unsafe {
            let solver = call!(library, Z3_mk_simple_solver(context => Handle) -> Handle);
            call!(library, Z3_solver_inc_ref(context => Handle, solver => Handle));
            call!(library, Z3_solver_from_string(context => Handle, solver => Handle, script.as_ptr() => *const c_char));
            if call!(library, Z3_get_error_code(context => Handle) -> c_int) != 0 {
                return Err("Z3 cannot read it".into());
            }
            let check = library.get::<unsafe extern "C" fn(Handle, Handle) -> c_int>(b"Z3_solver_check".as_slice())?;
            let started = Instant::now();
            let answer = check(context, solver);
            let micros = started.elapsed().as_secs_f64() * 1e6;
            call!(library, Z3_solver_dec_ref(context => Handle, solver => Handle));
            Ok(((answer != 0).then_some(answer > 0), micros))
        }
    }
}
