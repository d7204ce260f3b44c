//! Which control states a machine can reach, going by its table alone.

/// Each state that some path leads to from state 0, where `successors` gives `None` for a halt.
fn reachable_states<I: Iterator<Item = Option<usize>>>(
    states: usize,
    successors: impl Fn(usize) -> I,
) -> impl Iterator<Item = usize> {
    let (mut is_seen, mut pending) = (vec![false; states], vec![0]);
    std::iter::from_fn(move || {
        let state =
            std::iter::from_fn(|| pending.pop()).find(|&state| !std::mem::replace(&mut is_seen[state], true))?;
        pending.extend(successors(state).flatten());
        Some(state)
    })
}

/// The states that are not [reachable](reachable_states), in order.
pub fn unreachable_states<I: Iterator<Item = Option<usize>>>(
    states: usize,
    successors: impl Fn(usize) -> I,
) -> impl Iterator<Item = usize> {
    let mut is_reached = vec![false; states];
    reachable_states(states, successors).for_each(|state| is_reached[state] = true);
    (0..states).filter(move |&state| !is_reached[state])
}

/// Whether no [reachable](reachable_states) state can halt.
pub fn never_halts<I: Iterator<Item = Option<usize>>>(states: usize, successors: impl Fn(usize) -> I) -> bool {
    reachable_states(states, &successors).flat_map(&successors).all(|next| next.is_some())
}
