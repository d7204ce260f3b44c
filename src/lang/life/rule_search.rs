//! Finding the file of a rule that a pattern names.

use std::path::PathBuf;

use super::file::decode;
use super::rule::{Colours, FILE_EXTENSIONS, Rule, RuleFile};
use crate::runtime::base::os::files;
use crate::source::{Diagnostic, Span, Text};

/// Where Golly keeps a user's own rules, from the home folder.
const USER_FOLDERS: [&str; 2] = [".golly/Rules", "Library/Application Support/Golly/Rules"];

/// Where Golly installs its rules.
const SYSTEM_FOLDERS: &[&str] =
    if cfg!(target_family = "wasm") { &[] } else { &["/usr/local/share/golly/Rules", "/usr/share/golly/Rules"] };

/// State 0, where a file colours only other states. Golly's rules are drawn to be seen on it.
const DARK_GREY: [u8; 3] = [48; 3];

/// What is kept of a rule file besides its rule.
pub struct RuleSource {
    /// Its text, to which a snapshot is tied.
    pub text: Text,
    /// A colour for each state, as `0xRRGGBB`, or none at all.
    pub colours: Vec<u32>,
}

/// Reads the rule called `name` from the first of `first_folders`, and then of Golly's, that has it.
///
/// `span` is where the pattern names it.
pub fn load(name: &str, span: &Span, first_folders: &[PathBuf]) -> Result<(Rule, RuleSource), Diagnostic> {
    let user_folders = std::env::home_dir().into_iter().flat_map(|home| USER_FOLDERS.map(|folder| home.join(folder)));
    let folders: Vec<_> =
        first_folders.iter().cloned().chain(user_folders).chain(SYSTEM_FOLDERS.iter().map(PathBuf::from)).collect();
    let texts_named = |name: String| {
        let paths =
            folders.iter().flat_map(move |folder| FILE_EXTENSIONS.map(|end| folder.join(format!("{name}.{end}"))));
        paths.filter(|path| path.is_file()).map(|path| {
            let text = files::read(&path).and_then(|(name, bytes)| decode(&name, bytes));
            text.map_err(|fault| Diagnostic::error(span.clone(), fault.message.lines().next().unwrap_or_default()))
        })
    };
    let mut missing = Diagnostic::error(span.clone(), format!("no rule file has the name `{name}`"));
    for text in texts_named(name.to_owned()) {
        let text = text?;
        let Some(rule) = RuleFile::new(&text).rule(name).map_err(|error| error.in_file(&text))? else {
            missing = missing.with_help(format!("{} has no @TABLE and no @TREE", text.name));
            continue;
        };
        // As in Golly, the first file of this name may give only colours, and `Foo-1` may take those of `Foo-shared`.
        let shared = name.rsplit_once('-').map(|(prefix, _)| format!("{prefix}-shared"));
        let mut candidates =
            [name.to_owned()].into_iter().chain(shared).filter_map(|name| texts_named(name).next()?.ok());
        let colours = candidates.find_map(|text| RuleFile::new(&text).colours(rule.states()));
        return Ok((rule, RuleSource { text, colours: colours.map_or(Vec::new(), complete) }));
    }
    let missing =
        folders.iter().fold(missing, |error, folder| error.with_help(format!("searched {}", folder.display())));
    Err(missing.with_help(format!(
        "give the folder of {name}.rule with --rules, or spell the rule in B/S form, as in B36/S23"
    )))
}

/// Colours the states that a file leaves out. Live ones fade from red to yellow.
fn complete(colours: Colours) -> Vec<u32> {
    let last = colours.len().saturating_sub(2).max(1);
    let default = |state: usize| if state == 0 { DARK_GREY } else { [255, (255 * (state - 1) / last) as u8, 0] };
    let each = colours.into_iter().enumerate().map(|(state, colour)| colour.unwrap_or_else(|| default(state)));
    each.map(|[red, green, blue]| u32::from_be_bytes([0, red, green, blue])).collect()
}
