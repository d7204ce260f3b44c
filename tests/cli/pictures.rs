//! `tapelift render`, and `tapelift watch` on a pseudo-terminal.

use std::ffi::{c_int, c_void};
use std::fs::{self, File};
use std::io::{Cursor, Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use font8x8::UnicodeFonts;

use crate::support::{Outcome, Sandbox, TAPELIFT, files_under, in_repository};

type Rgb = [u8; 3];

const PAPER: Rgb = [0xff; 3];
const BLACK: Rgb = [0x1a; 3];
const MARKER: Rgb = [0xd5, 0x5e, 0x00];
const SECOND_STATE: Rgb = [0x33, 0x66, 0xff];
const HALTED: Rgb = [0x88; 3];
const RULE: Rgb = [0x00, 0x72, 0xb2];

const RULE_30: &str = "examples/2c/rule30.2c";
const BEAVER: &str = "examples/turing/beaver5.tm";

/// Rows of pixels.
type Image = Vec<Vec<Rgb>>;

fn decode_png(bytes: Vec<u8>) -> Image {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut data = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut data).unwrap().width as usize;
    data.as_chunks().0.chunks(width).map(<[Rgb]>::to_vec).collect()
}

/// Each frame as it is seen, over the ones before it.
fn decode_gif(bytes: Vec<u8>) -> Vec<Image> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let decoder = options.read_info(Cursor::new(bytes)).unwrap();
    let mut image = vec![vec![PAPER; decoder.width().into()]; decoder.height().into()];
    let overlay = |frame: gif::Frame<'_>| {
        let (left, top, width) = (usize::from(frame.left), usize::from(frame.top), usize::from(frame.width));
        for (index, &[red, green, blue, alpha]) in frame.buffer.as_chunks().0.iter().enumerate() {
            if alpha != 0 {
                image[top + index / width][left + index % width] = [red, green, blue];
            }
        }
        image.clone()
    };
    decoder.into_iter().map(Result::unwrap).map(overlay).collect()
}

#[track_caller]
fn render(sandbox: &Sandbox, arguments: &str, name: &str) -> Vec<u8> {
    sandbox.shell(&format!("tapelift render {arguments} -o {name}")).success();
    fs::read(sandbox.path(name)).unwrap()
}

#[track_caller]
pub fn png(sandbox: &Sandbox, arguments: &str) -> Image {
    decode_png(render(sandbox, arguments, "out.png"))
}

fn size(image: &Image) -> (usize, usize) {
    (image[0].len(), image.len())
}

/// `0` for paper, `1` for black, `*` for a mark, `B` or `H` for a head in its second state or halted, and `?` for any other colour.
fn as_text(image: &[Vec<Rgb>]) -> Vec<String> {
    let character = |pixel: &Rgb| match *pixel {
        PAPER => '0',
        BLACK => '1',
        MARKER => '*',
        SECOND_STATE => 'B',
        HALTED => 'H',
        _ => '?',
    };
    image.iter().map(|row| row.iter().map(character).collect()).collect()
}

#[test]
fn a_diagram_has_the_rows_of_a_trace() {
    let sandbox = Sandbox::new();
    for every in [1, 7] {
        let trace =
            sandbox.shell(&format!("tapelift run {RULE_30} --steps 40 --every {every} --engine interp")).success();
        let rows: Vec<_> = trace.lines().map(|row| format!("{row:0<41}")).collect();
        assert_eq!(as_text(&png(&sandbox, &format!("{RULE_30} --steps 40 --every {every} --scale 1"))), rows);
    }
}

#[test]
fn the_pointers_path_is_marked_in_the_colours_of_its_states_up_to_the_halt() {
    let image = png(&Sandbox::new(), "1RB1LB_1LA1RZ --steps 1e12 --scale 1");
    assert_eq!(as_text(&image), ["00*0", "001B", "00*1", "0B11", "*111", "1B11", "11H1"]);
}

#[test]
fn a_crop_is_part_of_the_whole_and_a_scale_enlarges_it() {
    let sandbox = Sandbox::new();
    let whole = png(&sandbox, &format!("{RULE_30} --steps 40 --scale 1"));
    let part = png(&sandbox, &format!("{RULE_30} --steps 40 --crop -2,10,12,99 --scale 3"));
    let pixel = |x: usize, y: usize| if x < 6 { PAPER } else { whole[10 + y / 3][x / 3 - 2] };
    assert_eq!(part, (0..93).map(|y| (0..36).map(|x| pixel(x, y)).collect()).collect::<Image>());
}

#[test]
fn a_long_run_is_shrunk_whether_or_not_it_leaps() {
    let sandbox = Sandbox::new();
    let [leapt, stepped] =
        ["on", "off"].map(|leap| png(&sandbox, &format!("{BEAVER} --steps 1e9 --size 200 --scale 1 --leap {leap}")));
    assert_eq!((size(&leapt), leapt == stepped), ((199, 200), true));
    let is_grey = |&[red, green, blue]: &Rgb| red == green && green == blue;
    assert!(leapt[..199].iter().all(|row| !row.iter().all(is_grey)) && leapt[199].contains(&HALTED));
    // One cell in three of the last tape is a 1.
    assert!(leapt[199][9..190].iter().all(|pixel| pixel[0].abs_diff(179) < 25), "{:?}", leapt[199]);
}

fn with_glider() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.shell("tapelift translate examples/life/glider.rle --to didigm --margin 2 -o glider.didigm").success();
    sandbox
}

#[test]
fn a_plane_shows_its_border_rules_and_pointer() {
    let sandbox = with_glider();
    let glider = png(&sandbox, "glider.didigm --steps 4 --crop 0,0,5,7 --scale 1");
    assert_eq!(as_text(&glider), ["*****", "00000", "00000", "00100", "00010", "01110", "00000"]);
    let salle = png(&sandbox, "glider.didigm --steps 0 --crop 0,-5,4,4 --scale 4");
    assert_eq!([salle[0][0], salle[15][11], salle[7][0]], [RULE; 3]);
    assert!(salle[7][5] != RULE && salle[7][13] != RULE);
    let ring = png(&sandbox, "examples/osu/ring.osu --steps 7 --crop 11,3,3,1 --scale 8");
    assert_eq!(
        [ring[0][8], ring[7][15], ring[4][16], ring[4][12], ring[4][23]],
        [MARKER, MARKER, MARKER, PAPER, PAPER]
    );
}

#[test]
fn each_frame_of_an_animation_is_the_still_of_its_step() {
    let (sandbox, view) = (with_glider(), "glider.didigm --crop -1,-6,12,18 --scale 4");
    let frames = decode_gif(render(&sandbox, &format!("{view} --steps 7 --every 3"), "out.gif"));
    assert!(frames == [0, 3, 6, 7].map(|steps| png(&sandbox, &format!("{view} --steps {steps}"))));
    let line = format!("{RULE_30} --steps 9 --scale 2");
    let frames = decode_gif(render(&sandbox, &line, "out.GIF"));
    assert!(frames.len() == 10 && frames[9] == png(&sandbox, &line) && frames[8] != frames[9]);
}

/// Where the top left corner of `part` is in `image`, if all of it is there.
fn find(image: &Image, part: &Image) -> Option<(usize, usize)> {
    let ((width, height), (across, down)) = (size(image), size(part));
    let mut corners = (0..=height - down).flat_map(|y| (0..=width - across).map(move |x| (x, y)));
    corners.find(|&(x, y)| image[y..].iter().zip(part).all(|(row, wanted)| row[x..x + across] == wanted[..]))
}

/// Where `text` is written in `image`, in letters of 8 pixels, if it is.
fn find_text(image: &Image, text: &str) -> Option<(usize, usize)> {
    let glyphs = Vec::from_iter(text.chars().map(|character| font8x8::BASIC_FONTS.get(character).unwrap()));
    let row = |y: usize| {
        glyphs.iter().flat_map(|glyph| (0..8).map(move |x| [PAPER, BLACK][usize::from(glyph[y] >> x & 1)])).collect()
    };
    let ink = image.iter().map(|row| row.iter().map(|&pixel| if pixel == BLACK { BLACK } else { PAPER }).collect());
    find(&ink.collect(), &(0..8).map(row).collect())
}

#[test]
fn a_legend_and_step_numbers_stand_round_the_same_picture() {
    let (sandbox, diagram) = (Sandbox::new(), "1RB1LB_1LA1RZ --steps 99 --every 2 --scale 24");
    let whole = png(&sandbox, &format!("{diagram} --legend --step-numbers"));
    let (_, top) = find(&whole, &png(&sandbox, diagram)).unwrap();
    assert_eq!(["0", "2", "4", "6"].map(|step| find_text(&whole, step).unwrap().1 - top), [8, 32, 56, 80]);
    for (name, colour) in [("'1'", BLACK), ("state A", MARKER), ("halted", HALTED)] {
        let (x, y) = find_text(&whole, name).unwrap();
        assert_eq!(whole[y + 4][x - 9], colour, "{name}");
    }
    let frames =
        decode_gif(render(&sandbox, "--lang turmite -e RLL --steps 9 --scale 4 --legend --step-numbers", "out.gif"));
    assert!(find_text(&frames[0], "'2'").is_some());
    assert!((0..).zip(&frames).all(|(step, frame)| find_text(frame, &format!("step {step}")).is_some()));
}

#[test]
fn celltail_values_are_written_on_their_cells() {
    let sandbox = Sandbox::new();
    sandbox.write("values.ct", "I=5,3,-120; O=N; N,3,N: N,(7,N),N;");
    let image = png(&sandbox, "values.ct --steps 1 --scale 44");
    let places = ["-120", "(7)"].map(|value| find_text(&image, value).map(|(x, y)| (x / 44, y / 44)));
    assert_eq!(places, [Some((2, 0)), Some((1, 1))]);
    let (width, height) = size(&png(&sandbox, "values.ct --steps 1"));
    assert!(width / 3 > 4 * 16 && height / 2 >= 16, "{width} by {height}");
}

#[test]
fn every_example_program_can_be_drawn() {
    let sandbox = Sandbox::new();
    let programs = files_under(&in_repository("examples"));
    for program in programs.iter().filter(|path| path.extension().is_some_and(|end| end != "rs")) {
        let input = if program.extension().is_some_and(|end| end == "ct") { "27" } else { "" };
        let image = png(&sandbox, &format!("'{}' {input} --steps 20 --scale 1", program.display()));
        assert!(image.iter().flatten().any(|&pixel| pixel != PAPER), "{}", program.display());
    }
}

#[test]
fn a_refusal_names_its_cause_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("tape.png", "1");
    for (arguments, code, cause) in [
        ("1RA1RA -o out.png", 2, "--steps"),
        ("1RA1RA --steps 9 -o out.jpg", 2, ".png or .gif"),
        ("1RA1RA --steps 9 -o missing/out.png", 1, "cannot write"),
        ("1RA1RA --steps 9 --crop 0,0,0,1 -o out.png", 2, "at least 1"),
        ("1RA1RA --steps 9 --crop 0,10,5,5 -o out.png", 2, "rows are steps"),
        ("1RB1LB_1LA1RZ --steps 99 --crop 0,50,5,5 -o out.png", 1, "stopped at step 6"),
        ("1RA1RA --steps 1e9 --every 2 -o out.png", 2, "at least 122086"),
        ("1RA1RA --steps 99 --scale 1000 -o out.png", 1, "100000 by 100000 pixels"),
        ("examples/osu/ring.osu --steps 9 --every 2 -o out.png", 2, "needs a GIF"),
        ("tape.png --lang canon --steps 9 -o tape.png", 2, "overwrite the source"),
    ] {
        sandbox.shell(&format!("tapelift render {arguments}")).assert_fails(code, cause);
        assert!(!sandbox.path("out.png").exists(), "{arguments}");
    }
}

#[test]
fn a_run_that_outgrows_its_memory_is_drawn_so_far() {
    let sandbox = Sandbox::new();
    let command = "tapelift render 1RA1RA --steps 1e15 --leap off --max-memory 1M --size 50 --scale 1 -o out.png";
    sandbox.shell(command).assert_fails(4, "memory limit");
    assert_eq!(size(&decode_png(fs::read(sandbox.path("out.png")).unwrap())), (50, 50));
}

#[test]
fn the_gallery_is_what_its_commands_draw() {
    let (sandbox, page) = (Sandbox::new(), fs::read_to_string(in_repository("docs/how-to/pictures.md")).unwrap());
    for command in page.split_once("## Gallery").unwrap().1.lines().filter_map(|line| line.strip_prefix("$ ")) {
        sandbox.shell(command).success();
    }
    for shipped in files_under(&in_repository("docs/gallery")) {
        let is_png = shipped.extension().unwrap() == "png";
        let frames =
            |path| if is_png { vec![decode_png(fs::read(path).unwrap())] } else { decode_gif(fs::read(path).unwrap()) };
        let drawn = sandbox.path(shipped.file_name().unwrap().to_str().unwrap());
        assert!(frames(&shipped) == frames(&drawn), "{} is out of date", shipped.display());
    }
}

unsafe extern "C" {
    fn openpty(
        ours: *mut c_int,
        theirs: *mut c_int,
        name: *mut u8,
        modes: *const c_void,
        size: *const [u16; 4],
    ) -> c_int;
    fn setsid() -> c_int;
}

/// `tapelift watch` on a terminal of its own.
struct Watcher {
    process: Child,
    keyboard: File,
    terminal: File,
    first_modes: String,
    screen: Receiver<Vec<u8>>,
}

fn modes(terminal: &File) -> String {
    Outcome::of(Command::new("stty").arg("-g").stdin(terminal.try_clone().unwrap())).success()
}

impl Watcher {
    fn start(arguments: &[&str]) -> Self {
        let (mut ours, mut theirs) = (0, 0);
        // SAFETY: the pointers are to live values or null, and on success both descriptors are new.
        let (keyboard, terminal) = unsafe {
            assert_eq!(openpty(&mut ours, &mut theirs, std::ptr::null_mut(), std::ptr::null(), &[24, 80, 0, 0]), 0);
            (File::from_raw_fd(ours), File::from_raw_fd(theirs))
        };
        let (first_modes, mut command) = (modes(&terminal), Command::new(TAPELIFT));
        command.arg("watch").args(arguments).env("TERM", "xterm");
        command.stdin(terminal.try_clone().unwrap()).stdout(terminal.try_clone().unwrap());
        // SAFETY: `setsid` may be called between fork and exec. It hides the terminal that runs the tests.
        unsafe { command.pre_exec(|| if setsid() < 0 { Err(std::io::Error::last_os_error()) } else { Ok(()) }) };
        let ((sender, screen), mut display) = (mpsc::channel(), keyboard.try_clone().unwrap());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while display.read(&mut bytes).is_ok_and(|count| count > 0 && sender.send(bytes[..count].to_vec()).is_ok())
            {
            }
        });
        Self { process: command.spawn().unwrap(), keyboard, terminal, first_modes, screen }
    }

    #[track_caller]
    fn wait_for(&self, text: &str) {
        let mut seen = Vec::new();
        while !String::from_utf8_lossy(&seen).contains(text) {
            let more = self.screen.recv_timeout(Duration::from_secs(60));
            seen.extend(more.unwrap_or_else(|_| panic!("no {text:?} in {:?}", String::from_utf8_lossy(&seen))));
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn watch_restores_the_terminal_however_it_ends() {
    for (keys, signal, ending) in [("q", "", 0), ("\x03", "", 130), ("", "TERM", -15), ("", "HUP", -1)] {
        let mut watcher = Watcher::start(&["1RB1LB_1LA1RZ"]);
        watcher.wait_for("paused");
        assert_ne!(modes(&watcher.terminal), watcher.first_modes);
        watcher.keyboard.write_all(b".?").unwrap();
        watcher.wait_for("forwards");
        watcher.keyboard.write_all(keys.as_bytes()).unwrap();
        if !signal.is_empty() {
            Sandbox::new().shell(&format!("kill -{signal} {}", watcher.process.id())).success();
        }
        // This leaves the alternate screen and shows the cursor.
        watcher.wait_for("\x1b[?1049l\x1b[?25h");
        let status = watcher.process.wait().unwrap();
        assert_eq!(status.code().or(status.signal().map(|number| -number)), Some(ending));
        assert_eq!(modes(&watcher.terminal), watcher.first_modes);
    }
}

#[test]
fn watch_needs_a_terminal() {
    Sandbox::new().tapelift(&["watch", BEAVER]).assert_fails(2, "needs a terminal");
}
