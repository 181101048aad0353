//! What is known of functions by their names: overloads, result types, and which are no plain scalars.

use crate::plan::{Builtin, FloatWidth, IntWidth, Type};
use crate::sql::syntax::is_listed;

const BOOL: Type = Type::Bool;
const SMALLINT: Type = Type::Int(IntWidth::Small);
const INT: Type = Type::INT;
const BIGINT: Type = Type::BIGINT;
const NUMERIC: Type = Type::NUMERIC;
const REAL: Type = Type::Float(FloatWidth::Real);
const DOUBLE: Type = Type::DOUBLE;
const TEXT: Type = Type::TEXT;
const ZONED: Type = Type::Timestamp { zoned: true };
const LOCAL: Type = Type::Timestamp { zoned: false };

/// Overloads, each as its parameters and then its result. Of two that fit equally well PostgreSQL prefers the first.
pub(super) type Overloads = &'static [&'static [Type]];

const ABS: Overloads =
    &[&[DOUBLE, DOUBLE], &[REAL, REAL], &[NUMERIC, NUMERIC], &[BIGINT, BIGINT], &[INT, INT], &[SMALLINT, SMALLINT]];
/// An integer goes to the `double` overload, so `floor(7)` is a double.
const MATH: Overloads = &[&[DOUBLE, DOUBLE], &[NUMERIC, NUMERIC]];
const ROUND: Overloads = &[&[DOUBLE, DOUBLE], &[NUMERIC, NUMERIC], &[NUMERIC, INT, NUMERIC]];
const POWER: Overloads = &[&[DOUBLE, DOUBLE, DOUBLE], &[NUMERIC, NUMERIC, NUMERIC]];
const DIV: Overloads = &[&[NUMERIC, NUMERIC, NUMERIC]];
const LOG: Overloads = &[&[DOUBLE, DOUBLE], &[NUMERIC, NUMERIC], &[NUMERIC, NUMERIC, NUMERIC]];
const TEXT_TO_TEXT: Overloads = &[&[TEXT, TEXT]];
const TEXT_TO_INT: Overloads = &[&[TEXT, INT]];
const COUNTED: Overloads = &[&[TEXT, INT, TEXT]];
const SUBSTR: Overloads = &[&[TEXT, INT, TEXT], &[TEXT, INT, INT, TEXT]];
/// With a text as its second argument, `substring` matches a pattern.
const SUBSTRING: Overloads =
    &[&[TEXT, TEXT, TEXT], &[TEXT, TEXT, TEXT, TEXT], &[TEXT, INT, TEXT], &[TEXT, INT, INT, TEXT]];
const TRIM: Overloads = &[&[TEXT, TEXT], &[TEXT, TEXT, TEXT]];
const PAD: Overloads = &[&[TEXT, INT, TEXT], &[TEXT, INT, TEXT, TEXT]];
const STRPOS: Overloads = &[&[TEXT, TEXT, INT]];
const REPLACE: Overloads = &[&[TEXT, TEXT, TEXT, TEXT]];
const SPLIT_PART: Overloads = &[&[TEXT, TEXT, INT, TEXT]];
const STARTS_WITH: Overloads = &[&[TEXT, TEXT, BOOL]];
const MAKE_DATE: Overloads = &[&[INT, INT, INT, Type::Date]];
const TO_CHAR: Overloads = &[
    &[ZONED, TEXT, TEXT],
    &[LOCAL, TEXT, TEXT],
    &[Type::Interval, TEXT, TEXT],
    &[DOUBLE, TEXT, TEXT],
    &[NUMERIC, TEXT, TEXT],
    &[INT, TEXT, TEXT],
    &[BIGINT, TEXT, TEXT],
];
const TIMEZONE: Overloads =
    &[&[TEXT, ZONED, LOCAL], &[TEXT, LOCAL, ZONED], &[Type::Interval, ZONED, LOCAL], &[Type::Interval, LOCAL, ZONED]];

/// The overloads of a function, and the function itself if it is modelled.
pub(super) fn overloads(name: &str) -> Option<(Option<Builtin>, Overloads)> {
    let (builtin, overloads) = match name {
        "abs" => (Builtin::Abs, ABS),
        "sign" => (Builtin::Sign, MATH),
        "ceil" | "ceiling" => (Builtin::Ceil, MATH),
        "floor" => (Builtin::Floor, MATH),
        "round" => (Builtin::Round, ROUND),
        "trunc" => (Builtin::Trunc, ROUND),
        "power" | "pow" => (Builtin::Power, POWER),
        "sqrt" => (Builtin::Sqrt, MATH),
        "div" => (Builtin::Div, DIV),
        "lower" | "lcase" => (Builtin::Lower, TEXT_TO_TEXT),
        "upper" | "ucase" => (Builtin::Upper, TEXT_TO_TEXT),
        "length" | "char_length" | "character_length" => (Builtin::Length, TEXT_TO_INT),
        "substr" => (Builtin::Substring, SUBSTR),
        "substring" => (Builtin::Substring, SUBSTRING),
        "left" => (Builtin::Left, COUNTED),
        "right" => (Builtin::Right, COUNTED),
        "strpos" => (Builtin::Strpos, STRPOS),
        "replace" => (Builtin::Replace, REPLACE),
        "translate" => (Builtin::Translate, REPLACE),
        "reverse" => (Builtin::Reverse, TEXT_TO_TEXT),
        "repeat" => (Builtin::Repeat, COUNTED),
        "btrim" => (Builtin::Btrim, TRIM),
        "ltrim" => (Builtin::Ltrim, TRIM),
        "rtrim" => (Builtin::Rtrim, TRIM),
        "lpad" => (Builtin::Lpad, PAD),
        "rpad" => (Builtin::Rpad, PAD),
        "split_part" => (Builtin::SplitPart, SPLIT_PART),
        "starts_with" => (Builtin::StartsWith, STARTS_WITH),
        "initcap" => (Builtin::Initcap, TEXT_TO_TEXT),
        "ascii" => (Builtin::Ascii, TEXT_TO_INT),
        "to_char" => (Builtin::ToChar, TO_CHAR),
        "make_date" => (Builtin::MakeDate, MAKE_DATE),
        "exp" | "ln" | "log10" => return Some((None, MATH)),
        "log" => return Some((None, LOG)),
        "timezone" => return Some((None, TIMEZONE)),
        _ => return None,
    };
    Some((Some(builtin), overloads))
}

/// Whether the plan's [`Builtin`] is this overload of its name.
pub(super) fn is_modelled(builtin: Builtin, overload: &[Type]) -> bool {
    match builtin {
        Builtin::Substring => overload[1] == INT,
        Builtin::ToChar => matches!(overload[0], Type::Timestamp { .. }),
        _ => true,
    }
}

/// The result types of functions that are otherwise unknown, where all overloads agree.
const RESULTS: &[(&str, Type)] = &[
    (
        "md5 chr concat_ws format regexp_replace regexp_substr quote_ident quote_literal to_hex encode \
         array_to_string jsonb_typeof json_typeof jsonb_extract_path_text json_extract_path_text",
        TEXT,
    ),
    (
        "octet_length bit_length regexp_count regexp_instr array_length array_position cardinality json_array_length \
         jsonb_array_length num_nulls num_nonnulls scale width_bucket",
        INT,
    ),
    ("sin cos tan cot asin acos atan atan2 sinh cosh tanh cbrt degrees radians pi", DOUBLE),
    ("to_number factorial trim_scale", NUMERIC),
    ("regexp_like isfinite", BOOL),
    ("to_date", Type::Date),
    ("to_timestamp statement_timestamp make_timestamptz", ZONED),
    ("make_timestamp", LOCAL),
    ("make_interval justify_days justify_hours justify_interval", Type::Interval),
];

pub(super) fn result_type(name: &str) -> Option<Type> {
    let volatile = (name == "random" || name == "rand").then_some(DOUBLE);
    let found = || RESULTS.iter().find(|(names, _)| is_listed(names, name)).map(|(_, ty)| ty.clone());
    volatile.or_else(found).or((name == "similar to").then_some(BOOL))
}

pub(super) const VOLATILE: &str = "random random_normal setseed gen_random_uuid gen_random_bytes gen_salt uuidv4 \
    uuidv7 uuid_generate_v1 uuid_generate_v1mc uuid_generate_v4 clock_timestamp timeofday nextval currval setval lastval \
    array_shuffle array_sample set_config current_query query_to_xml pgp_sym_encrypt pgp_pub_encrypt rand uuid \
    uuid_short newid sysdate sleep randomblob monotonically_increasing_id";

/// Functions whose value is fixed within a query, but depends on the clock or the session.
pub(super) const STATEFUL: &str = "age statement_timestamp current_time current_timestamp localtime localtimestamp \
    current_user current_role current_catalog current_schema current_database current_setting session_user user";

pub(super) const SET_RETURNING: &str = "generate_series generate_subscripts unnest regexp_matches \
    regexp_split_to_table string_to_table json_each json_each_text jsonb_each jsonb_each_text json_array_elements \
    json_array_elements_text jsonb_array_elements jsonb_array_elements_text json_object_keys jsonb_object_keys \
    json_populate_recordset jsonb_populate_recordset json_to_recordset jsonb_to_recordset jsonb_path_query \
    jsonb_path_query_tz ts_debug ts_parse ts_stat ts_token_type aclexplode each skeys svals crosstab dblink \
    normal_rand explode explode_outer posexplode inline stack";

/// The starts of the names of functions that read or change the server's state.
pub(super) const SYSTEM_PREFIXES: [&str; 5] = ["pg_", "lo_", "txid_", "brin_", "gin_"];

/// The aggregates that are not modelled: PostgreSQL's, and then those that other systems have.
pub(super) const OTHER_AGGREGATES: &str = "array_agg any_value bit_and bit_or bit_xor corr covar_pop covar_samp json_agg \
    json_agg_strict jsonb_agg jsonb_agg_strict json_object_agg json_object_agg_strict json_object_agg_unique \
    json_object_agg_unique_strict jsonb_object_agg jsonb_object_agg_strict jsonb_object_agg_unique \
    jsonb_object_agg_unique_strict json_arrayagg json_objectagg range_agg range_intersect_agg regr_avgx regr_avgy \
    regr_count regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy xmlagg mode percentile_cont percentile_disc \
    group_concat listagg median std total collect collect_list collect_set count_if countif first last arg_max arg_min \
    max_by min_by approx_count_distinct percentile percentile_approx json_group_array json_group_object count_big \
    stdev var fusion intersection skewness kurtosis mean st_union st_collect st_extent";
