//! The cells in sight as a grid of colours, with the names and marks that the page draws over them.

use serde::{Deserialize, Serialize};

use crate::runtime::base::view::{Mark, Rect, View};
use crate::view::palette::{MARKER, Palette, RULE, Rgb};
use crate::view::sample::{Grid, Paint, Patch};

/// About the most cells of a plane that are read for a picture.
const PLANE_READS: u64 = 1 << 19;

/// A [`Rect`], as JSON.
#[derive(Serialize)]
pub struct Area {
    left: i64,
    top: i64,
    width: u64,
    height: u64,
}

impl From<Rect> for Area {
    fn from(Rect { left, top, width, height }: Rect) -> Self {
        Self { left, top, width, height }
    }
}

/// The squares to draw. In a space-time diagram, the rows are steps.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Viewport {
    pub left: i64,
    pub top: i64,
    pub columns: u64,
    pub rows: u64,
    /// Cells across a square.
    pub stride: u64,
    /// Steps from one row of a diagram to the next. On a plane it equals `stride`.
    pub every: u64,
    /// Whether squares are large enough to hold their symbols' names.
    pub has_names: bool,
}

/// Something drawn over the cells.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Overlay {
    Pointer { x: i64, y: i64, heading: Option<(i8, i8)>, colour: [u8; 3] },
    Border { y: i64, colour: [u8; 3] },
    Rule { area: Area, colour: [u8; 3] },
}

/// A viewport, painted.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Picture {
    /// Red, green, blue and opacity for each square, row after row. Rows that are not known are clear.
    #[serde(skip)]
    pub pixels: Vec<u8>,
    /// What is written in each square, if the viewport has names.
    names: Vec<String>,
    pub overlays: Vec<Overlay>,
    legend: Vec<(String, Option<[u8; 3]>)>,
    /// Whether asking again would find more rows.
    pub is_partial: bool,
}

impl Picture {
    /// The part of a plane that `viewport` covers.
    pub fn of_plane(view: &dyn View, viewport: Viewport, palette: &mut Palette) -> Self {
        let Viewport { left, top, columns, rows, stride, .. } = viewport;
        let area = Rect { left, top, width: columns * stride, height: rows * stride };
        let mut picture = Self::default();
        picture.add_squares(&Patch::sample(view, Grid { area, stride }, PLANE_READS, palette).paints, view, viewport);
        picture.overlays.extend(view.marks(area).into_iter().map(|mark| match mark {
            Mark::Pointer { x, y, heading } => Overlay::Pointer { x, y, heading, colour: palette.head_colour(view).0 },
            Mark::Border { y } => Overlay::Border { y, colour: MARKER.0 },
            Mark::Rule(area) => Overlay::Rule { area: area.into(), colour: RULE.0 },
        }));
        picture
    }

    /// Appends squares, whose symbols `view` names.
    pub fn add_squares(&mut self, paints: &[Paint], view: &dyn View, viewport: Viewport) {
        self.pixels.reserve(4 * paints.len());
        for &Paint { colour: Rgb([red, green, blue]), .. } in paints {
            self.pixels.extend_from_slice(&[red, green, blue, 0xff]);
        }
        if viewport.has_names {
            self.names.extend(paints.iter().map(|paint| written_name(view, paint.symbol).unwrap_or_default()));
        }
    }

    /// Appends a row that is not known.
    pub fn skip_row(&mut self, Viewport { columns, has_names, .. }: Viewport) {
        self.pixels.resize(self.pixels.len() + 4 * columns as usize, 0);
        self.names.resize(self.names.len() + if has_names { columns as usize } else { 0 }, String::new());
    }

    /// Says what each colour stands for, unless cells hold values, of which there may be any number.
    pub fn add_legend(&mut self, view: &dyn View, palette: &Palette) {
        if !view.holds_values() {
            self.legend.extend(palette.legend(view).into_iter().map(|(name, colour)| (name, colour.map(|rgb| rgb.0))));
        }
    }
}

/// What is written in a square. A digit that is no value stands only for a colour.
fn written_name(view: &dyn View, symbol: u32) -> Option<String> {
    let name = (symbol != view.background()).then(|| view.symbol_name(symbol))?;
    (view.holds_values() || !name.bytes().all(|byte| byte.is_ascii_digit())).then_some(name)
}
