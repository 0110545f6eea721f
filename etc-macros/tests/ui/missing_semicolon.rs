etc_macros::et_program! {
    program names {
        extract first{"a"}
        emit first;
    }
}

fn main() {
    for tuple in names::captures("a") {
        println!("{} {:?}", tuple.first, names::count("a"));
    }
}
