//! Swaps the rows and columns of four by four pixels, the step from which quarter turns are built.
#![allow(unsafe_code, reason = "vector instructions")]

pub(super) type Block = [[u32; 4]; 4];

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn transpose(block: Block) -> Block {
    use std::arch::x86_64::{
        __m128i, _mm_unpackhi_epi32, _mm_unpackhi_epi64, _mm_unpacklo_epi32, _mm_unpacklo_epi64,
    };
    let [a, b, c, d]: [__m128i; 4] = bytemuck::cast(block);
    // SAFETY: every x86-64 processor has SSE2, and these touch no memory.
    bytemuck::cast(unsafe {
        let (ab_left, ab_right) = (_mm_unpacklo_epi32(a, b), _mm_unpackhi_epi32(a, b));
        let (cd_left, cd_right) = (_mm_unpacklo_epi32(c, d), _mm_unpackhi_epi32(c, d));
        [
            _mm_unpacklo_epi64(ab_left, cd_left),
            _mm_unpackhi_epi64(ab_left, cd_left),
            _mm_unpacklo_epi64(ab_right, cd_right),
            _mm_unpackhi_epi64(ab_right, cd_right),
        ]
    })
}

#[cfg(target_arch = "aarch64")]
#[inline(always)]
pub(super) fn transpose(block: Block) -> Block {
    use std::arch::aarch64::{uint32x4_t, vzip1q_u32, vzip2q_u32};
    use std::mem::transmute;
    // SAFETY: Linux on AArch64 requires NEON, and a vector is four `u32` with any bits.
    unsafe {
        let [a, b, c, d] = transmute::<Block, [uint32x4_t; 4]>(block);
        let (ac_left, ac_right) = (vzip1q_u32(a, c), vzip2q_u32(a, c));
        let (bd_left, bd_right) = (vzip1q_u32(b, d), vzip2q_u32(b, d));
        transmute::<[uint32x4_t; 4], Block>([
            vzip1q_u32(ac_left, bd_left),
            vzip2q_u32(ac_left, bd_left),
            vzip1q_u32(ac_right, bd_right),
            vzip2q_u32(ac_right, bd_right),
        ])
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) use plain as transpose;

#[cfg(any(test, not(any(target_arch = "x86_64", target_arch = "aarch64"))))]
#[inline(always)]
pub(super) fn plain(block: Block) -> Block {
    std::array::from_fn(|column| block.map(|row| row[column]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_code_equals_the_plain_code() {
        let block = [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11], [12, 13, 14, u32::MAX]];
        assert_eq!(plain(block), [[0, 4, 8, 12], [1, 5, 9, 13], [2, 6, 10, 14], [3, 7, 11, u32::MAX]]);
        assert_eq!(transpose(block), plain(block));
    }
}
