//! The commands that the docs and the help show.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{folder_with, root, run};

/// Runs the lines in a shell, one after another, in a fresh folder that has the examples. One that ends with
/// `# exits with 1` must do so, and the others must succeed. Gives what the last has printed, unless that needs a
/// Python which is not there.
fn run_lines<'a>(lines: impl Iterator<Item = &'a str>) -> Option<String> {
    let folder = folder_with(&[]);
    std::os::unix::fs::symlink(root().join("examples"), folder.path().join("examples")).unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_railcheck")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let has_python = Command::new("python3").arg("--version").output().is_ok();
    let run_line = |line: &str| {
        let done =
            Command::new("sh").args(["-c", line]).current_dir(folder.path()).env("PATH", &path).output().unwrap();
        let wanted = i32::from(line.ends_with("# exits with 1"));
        assert_eq!(done.status.code(), Some(wanted), "{line}\n{}", String::from_utf8_lossy(&done.stderr));
        String::from_utf8(done.stdout).unwrap()
    };
    let runnable = lines.filter(|line| !line.starts_with("cargo ") && (has_python || !line.contains("python3")));
    runnable.map(run_line).collect::<Vec<_>>().pop()
}

/// A block of text straight after a block of commands is a part of what the last of them prints.
#[test]
fn the_commands_in_the_docs_run_and_print_what_is_shown() {
    for path in
        fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path()).chain([root().join("README.md")])
    {
        let (page, mut so_far) = (fs::read_to_string(&path).unwrap(), Vec::new());
        let blocks: Vec<_> = page.split("```sh\n").skip(1).filter_map(|rest| rest.split_once("```")).collect();
        for (index, (commands, rest)) in blocks.iter().enumerate() {
            so_far.extend(commands.lines());
            let shown = rest.strip_prefix("\n\n```text\n").and_then(|rest| rest.split_once("```"));
            if shown.is_some() || index + 1 == blocks.len() {
                let Some(printed) = run_lines(so_far.drain(..)) else { continue };
                let is_printed = |line: &str| printed.contains(line.trim_end_matches('…'));
                let missing: Vec<_> =
                    shown.iter().flat_map(|(text, _)| text.lines()).filter(|line| !is_printed(line)).collect();
                assert!(missing.is_empty(), "{}: {missing:?} is not in\n{printed}", path.display());
            }
        }
    }
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let overview = run("--help").out;
    let (commands, _) = overview.split_once("Options:").unwrap();
    let names: Vec<&str> = commands.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.contains(&"rodin") && names.contains(&"completions"));
    for name in names {
        let help = run(&format!("{name} --help")).out;
        assert!(
            help.split("Example:").nth(1).is_some_and(|example| example.contains(&format!("railcheck {name}"))),
            "{name}"
        );
    }
}

#[test]
fn the_readme_shows_its_examples_as_they_are() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for (language, file) in [("eventb", "siding.eventb"), ("rsl", "SIDING.rsl")] {
        let text = fs::read_to_string(root().join("examples").join(file)).unwrap();
        assert!(readme.contains(&format!("```{language}\n{text}```")), "{file}");
    }
}

#[test]
fn every_link_leads_somewhere_and_the_readme_has_every_page() {
    let readme = root().join("README.md");
    let pages = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        words.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c)).collect::<String>().replace(' ', "-")
    };
    for page in pages.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([readme.clone()]) {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(page == readme || fs::read_to_string(&readme).unwrap().contains(&format!("(docs/{name})")), "{name}");
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2);
        for link in prose
            .flat_map(|part| part.split("](").skip(1))
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.starts_with("https://"))
        {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == section)
            };
            assert!(target.exists() && (section.is_empty() || has_section()), "{name}: {link}");
        }
    }
}
