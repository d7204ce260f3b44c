//! CRC-64/XZ, which guards snapshots and ties them to their programs.

use std::array::from_fn;
use std::sync::LazyLock;

/// The checksum of `bytes`.
pub fn checksum(bytes: &[u8]) -> u64 {
    extend_checksum(0, bytes)
}

/// The [`checksum`] of some bytes whose checksum is `sum`, followed by `more`.
pub fn extend_checksum(sum: u64, more: &[u8]) -> u64 {
    let tables = &**CRC_TABLES;
    let (blocks, rest) = more.as_chunks::<16>();
    let crc = blocks.iter().fold(!sum, |crc, block| {
        let bytes = (u128::from_le_bytes(*block) ^ u128::from(crc)).to_be_bytes();
        tables.iter().zip(bytes).fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)])
    });
    !rest.iter().fold(crc, |crc, &byte| tables[0][usize::from(crc as u8 ^ byte)] ^ (crc >> 8))
}

/// Table `n` gives the remainder of a byte that `n` zero bytes follow, so that 16 lookups can run at once.
///
/// They are worked out on first use, since they would add 32 KB to every executable.
static CRC_TABLES: LazyLock<Vec<[u64; 256]>> = LazyLock::new(|| {
    let first: [u64; 256] =
        from_fn(|byte| (0..8).fold(byte as u64, |crc, _| (crc >> 1) ^ ((crc & 1) * 0xc96c_5795_d787_0f42)));
    let next = |table: &[u64; 256]| Some(table.map(|crc| first[usize::from(crc as u8)] ^ (crc >> 8)));
    std::iter::successors(Some(first), next).take(16).collect()
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checksum_gives_the_catalogue_check_value() {
        assert_eq!(extend_checksum(checksum(b"1234"), b"56789"), 0x995d_c9bb_df19_39fa);
    }

    #[test]
    fn checksum_by_blocks_is_checksum_by_bytes() {
        let bytes: Vec<u8> = (0..=250).collect();
        assert_eq!(checksum(&bytes), bytes.chunks(1).fold(0, extend_checksum));
    }
}
