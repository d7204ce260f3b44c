//! Canvases as PNG and GIF files.

use std::fmt::Display;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::canvas::{Canvas, Layout, PixelRect};
use crate::runtime::base::fault::Fault;
use crate::view::palette::{PAPER, Rgb};

/// How long a frame shows, and how long the last one does, in hundredths of a second.
const DELAY: u16 = 8;
const LAST_DELAY: u16 = 150;

const MAX_ANIMATION_BYTES: usize = 1 << 28;

/// The `gif` crate's fastest setting for reducing colours.
const QUICKEST: i32 = 30;

fn cannot_encode(cause: impl Display) -> Fault {
    Fault::new(format!("cannot encode the picture: {cause}"))
}

/// The distinct values and each value's place among them, unless there are over 256.
fn indexed<T: Copy + Eq + Hash>(values: impl Iterator<Item = T>) -> Option<(Vec<T>, Vec<u8>)> {
    let (mut distinct, mut places, mut indices) = (Vec::new(), FxHashMap::default(), Vec::new());
    for value in values {
        let place = *places.entry(value).or_insert_with(|| {
            distinct.push(value);
            distinct.len() - 1
        });
        indices.push(u8::try_from(place).ok()?);
    }
    Some((distinct, indices))
}

fn channels(colours: impl IntoIterator<Item = Rgb>) -> Vec<u8> {
    colours.into_iter().flat_map(|colour| colour.0).collect()
}

/// A PNG file, with a palette if its colours fit one.
pub fn png(canvas: &Canvas) -> Result<Vec<u8>, Fault> {
    let (mut bytes, [width, height]) = (Vec::new(), canvas.layout.pixels());
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    let data = if let Some((colours, indices)) = indexed(canvas.pixels.iter().copied()) {
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(channels(colours));
        encoder.set_filter(png::Filter::NoFilter);
        indices
    } else {
        encoder.set_color(png::ColorType::Rgb);
        channels(canvas.pixels.iter().copied())
    };
    let mut writer = encoder.write_header().map_err(cannot_encode)?;
    writer.write_image_data(&data).and_then(|()| writer.finish()).map_err(cannot_encode)?;
    Ok(bytes)
}

/// A looping GIF being made. A frame holds only the pixels that changed.
pub struct Animation {
    encoder: gif::Encoder<Vec<u8>>,
    /// The latest picture, and its frame, which is held back until it is known whether it is the last.
    latest: Option<(Canvas, gif::Frame<'static>)>,
}

impl Animation {
    /// An animation without frames.
    pub fn new(layout: Layout) -> Result<Self, Fault> {
        let [width, height] = layout.pixels().map(|side| side as u16);
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &PAPER.0).map_err(cannot_encode)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(cannot_encode)?;
        Ok(Self { encoder, latest: None })
    }

    /// Appends a frame.
    pub fn add(&mut self, canvas: Canvas) -> Result<(), Fault> {
        let frame = frame(&canvas, self.latest.as_ref().map(|(previous, _)| previous));
        let previous = self.latest.replace((canvas, frame));
        previous.map_or(Ok(()), |(_, frame)| self.write(frame, DELAY))
    }

    /// The file.
    pub fn finish(mut self) -> Result<Vec<u8>, Fault> {
        self.latest.take().map_or(Ok(()), |(_, frame)| self.write(frame, LAST_DELAY))?;
        self.encoder.into_inner().map_err(cannot_encode)
    }

    fn write(&mut self, frame: gif::Frame<'_>, delay: u16) -> Result<(), Fault> {
        self.encoder.write_frame(&gif::Frame { delay, ..frame }).map_err(cannot_encode)?;
        if self.encoder.get_ref().len() > MAX_ANIMATION_BYTES {
            let limit = MAX_ANIMATION_BYTES >> 20;
            return Err(Fault::new(format!("the animation would be over {limit} MiB; raise --every or lower --size")));
        }
        Ok(())
    }
}

/// What turns `previous` into `canvas`.
fn frame(canvas: &Canvas, previous: Option<&Canvas>) -> gif::Frame<'static> {
    let [width, height] = canvas.layout.pixels();
    let change = |x: usize, y: usize| {
        let colour = canvas.pixels[y * width + x];
        previous.is_none_or(|previous| previous.pixels[y * width + x] != colour).then_some(colour)
    };
    let rows = trimmed(0..height, |y| (0..width).any(|x| change(x, y).is_some()));
    let PixelRect { x, y } =
        PixelRect { x: trimmed(0..width, |x| rows.clone().any(|y| change(x, y).is_some())), y: rows };
    let places = || y.clone().flat_map(|y| x.clone().map(move |x| (x, y)));
    let (across, down) = (x.len() as u16, y.len() as u16);
    let frame = match indexed(places().map(|(x, y)| change(x, y))) {
        Some((colours, indices)) => {
            let transparent = colours.iter().position(Option::is_none).map(|index| index as u8);
            let palette = channels(colours.iter().map(|colour| colour.unwrap_or(PAPER)));
            gif::Frame::from_palette_pixels(across, down, indices, palette, transparent)
        }
        None => {
            let pixels = channels(places().map(|(x, y)| canvas.pixels[y * width + x]));
            gif::Frame::from_rgb_speed(across, down, &pixels, QUICKEST)
        }
    };
    gif::Frame { left: x.start as u16, top: y.start as u16, dispose: gif::DisposalMethod::Keep, ..frame }
}

/// `range` from the first to the last that `matters`. A frame cannot be empty, so neither is this.
fn trimmed(mut range: Range<usize>, matters: impl Fn(usize) -> bool) -> Range<usize> {
    let first = range.find(|&index| matters(index)).unwrap_or(0);
    first..range.rfind(|&index| matters(index)).unwrap_or(first) + 1
}
