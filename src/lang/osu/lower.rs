//! (*U as a head with a state for each way the pointer can be, and a rule for the cells that letters copy to.

use cranelift_entity::PrimaryMap;

use super::pointer::Pointer;
use crate::ir::walk::{Action, Class, Offset, Push, Source, Symbol, Test, Walk, WalkRow};
use crate::ir::{Cells, Halt, Program, Space, Step, Table, Window};
use crate::lowered::Lowered;
use crate::runtime::notation::walker::Notation;
use crate::runtime::notation::walker::osu::OsuNotation;
use crate::runtime::walker;

const SLASH: Symbol = 1;
const BACKSLASH: Symbol = 2;

const EMPTY: Class = Class::only(0);
const MIRROR: Class = Class { first: SLASH, last: BACKSLASH };
const LETTER: Class = Class::onwards(BACKSLASH + 1);
const OCCUPIED: Class = Class::onwards(SLASH);

/// Lowers a program. The tables are the same for all.
pub fn lower(notation: OsuNotation) -> Lowered {
    let mut tables = PrimaryMap::new();
    let states = (0..Pointer::STATES).map(|state| moves(Pointer::numbered(state))).collect();
    let tick = vec![
        Step::AtHead {
            window: Window { columns: -2..=2, rows: -2..=2 },
            table: tables.push(Table::Walk(Walk::Head(states))),
        },
        Step::NearChanges { window: Window::along(-2..=2), table: tables.push(Table::Walk(Walk::Cells(copies()))) },
    ];
    let space = Space::plane(Cells::Symbols(notation.glyphs.len() as u32));
    Lowered::new(
        Program { space, tables, tick, halts: vec![Halt::ByRow, Halt::WhenEscaped] },
        Notation::Osu { notation },
    )
}

fn heading_of(pointer: Pointer) -> Offset {
    Offset::new(pointer.heading.x, pointer.heading.y)
}

fn row<T>(tests: &[(Offset, Class)], then: T) -> WalkRow<T> {
    WalkRow { tests: tests.iter().map(|&(at, class)| Test { at, class }).collect(), then }
}

/// An empty cell takes the letter beyond a mirror beside it, from the left if it can.
fn copies() -> Vec<WalkRow<Source>> {
    let from = |side| row(&[(Offset::HERE, EMPTY), (side, MIRROR), (side * 2, LETTER)], Source::Cell(side * 2));
    vec![from(Offset::new(-1, 0)), from(Offset::new(1, 0))]
}

/// The rows of one state.
fn moves(pointer: Pointer) -> Vec<WalkRow<Action>> {
    let ahead = heading_of(pointer);
    let up = if ahead.y == 0 { Offset::new(0, -1) } else { Offset::new(-1, 0) };
    let go = |shift, heading: Offset, has_reflected| Action {
        shift,
        next: Pointer { heading: walker::Point::new(heading.x, heading.y), has_reflected }.number(),
        ..Action::default()
    };
    let walk = go(ahead, ahead, false);

    let mut rows = vec![
        row(&[(ahead, EMPTY)], walk.clone()),
        row(&[(ahead, MIRROR), (ahead + up, OCCUPIED), (ahead - up, OCCUPIED)], walk.clone()),
    ];
    let turned = if pointer.has_reflected { Offset::new(-ahead.y, ahead.x) } else { ahead * -1 };
    for side in [up, up * -1] {
        let bounce = go(Offset::HERE, turned, false);
        rows.extend(push_rows(pointer, &[(ahead, MIRROR), (side, LETTER)], up, Source::Cell(ahead), bounce));
    }
    for (mirror, flipped, sign) in [(SLASH, BACKSLASH, -1), (BACKSLASH, SLASH, 1)] {
        let reflect = go(ahead, Offset::new(ahead.y, ahead.x) * sign, true);
        rows.extend(push_rows(pointer, &[(ahead, Class::only(mirror))], ahead, Source::Symbol(flipped), reflect));
    }
    rows.push(row(&[], Action { print: Some(ahead), ..walk }));
    rows
}

/// The rows that, if `tests` hold, push the mirror ahead in `direction` and do `then`. Moved alone, it becomes `alone`.
fn push_rows(
    pointer: Pointer,
    tests: &[(Offset, Class)],
    direction: Offset,
    alone: Source,
    then: Action,
) -> [WalkRow<Action>; 3] {
    let (mirror, behind) = (heading_of(pointer), heading_of(pointer) + direction);
    let with_behind = |class| [tests, &[(behind, class)]].concat();
    let push = Push { start: mirror - then.shift, direction, class: MIRROR };
    [
        row(&with_behind(EMPTY), Action { writes: vec![(mirror, Source::Symbol(0)), (behind, alone)], ..then.clone() }),
        row(&with_behind(LETTER), Action { next: pointer.number(), halts: true, ..Action::default() }),
        row(tests, Action { push: Some(push), ..then }),
    ]
}
