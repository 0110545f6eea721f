//! JSON, tables and the functions of templates.
