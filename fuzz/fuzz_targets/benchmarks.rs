//! The layouts of the benchmark sets: whatever is read must also be screened, and survive a trip through JSON.
#![no_main]

use agrinet_io as io;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // JSON has its own target.
    if let Some(problem) = (!text.contains('{')).then(|| io::from_str(text).ok()).flatten() {
        problem.screen().ok();
        assert_eq!(io::from_str(&io::problem_to_json(&problem)).unwrap(), problem);
    }
});
