//! What the user asks to have drawn.

use crate::runtime::base::view::Rect;

/// The most squares each way, and the most frames.
pub const MAX_SIZE: u64 = 8192;

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileFormat {
    /// One picture.
    Png,
    /// An animation.
    Gif,
}

/// What to draw.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// The kind of file.
    pub format: FileFormat,
    /// The last step.
    pub steps: u64,
    /// Steps from one row or frame to the next, if the user chose.
    pub every: Option<u64>,
    /// The part to draw, if not all. The rows of a space-time diagram are steps.
    pub crop: Option<Rect>,
    /// Pixels along a square's side, if the user chose.
    pub scale: Option<usize>,
    /// The most squares each way, from 2 to [`MAX_SIZE`].
    pub size: u64,
    /// Whether to say under the picture what its colours mean.
    pub has_legend: bool,
    /// Whether to write the steps beside the rows, or above a plane.
    pub has_step_numbers: bool,
    /// Whether to show the strategies that the run takes.
    pub is_verbose: bool,
}
