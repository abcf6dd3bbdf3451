//! HTML pages and SVG pictures.

use crate::{assert_page_is_current, folder_with, run, run_in};

#[test]
fn names_stay_text_in_pages_and_pictures() {
    let name = "</title><script>x()</script>";
    let folder = folder_with(&[(
        "t.csv",
        &format!("train,station,arrival,departure,track\n{name},{name}\u{1},7:00,7:05,1\nb,{name}\u{1},7:01,7:02,1\n"),
    )]);
    for format in ["html", "svg"] {
        let done = run_in(folder.path(), &format!("timetable t.csv --format {format}"));
        assert!(done.status == 1 && done.out.contains("&lt;script&gt;x()"), "{}", done.err);
        assert!(!done.out.contains("<script>x") && !done.out.contains('\u{1}'));
    }
}

#[test]
fn each_kind_of_case_has_its_picture() {
    for (finding, picture) in [
        ("tram/full-connection", "A tram net"),
        ("rescheduling/equal-arrivals", "A running map"),
        ("domain/route-through-all-units", "Units between"),
        ("ertms/jump-over-train", "5. MoveTrainFollowingItsMA</text>"),
    ] {
        let page = run(&format!("findings {finding} --format html")).out;
        assert!(page.contains(picture) && page.contains(&format!("railcheck findings {finding}")), "{finding}");
    }
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let done =
        run("timetable examples/overtaking.csv --rules examples/overtaking.toml --delay Y1@Nanjing=10m --format svg");
    assert_page_is_current("overtaking.svg", &done.out);
}

#[test]
fn trains_with_the_same_times_are_drawn_apart() {
    let page = run("findings tram/connection-counts-trips --format html").out;
    let lines = page.split("<polyline points=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let points: Vec<&str> = lines.flat_map(|line| line.split(' ')).collect();
    let different: std::collections::BTreeSet<_> = points.iter().collect();
    // Three trams have the same three stays, each with two ends.
    assert_eq!((points.len(), different.len()), (18, 18));
}
