/* Which of 64 bytes end a cell: one bit a byte. SSE2 where there is any, and a plain loop elsewhere. */

#include <stdint.h>

#if (defined(__SSE2__) || defined(_M_X64)) && !defined(CDA_PORTABLE)
#include <emmintrin.h>

static inline uint64_t cell_ends(const unsigned char *bytes, unsigned char separator) {
    uint64_t mask = 0;
    for (int at = 0; at < 64; at += 16) {
        __m128i part = _mm_loadu_si128((const __m128i *)(bytes + at));
        __m128i lines = _mm_or_si128(_mm_cmpeq_epi8(part, _mm_set1_epi8('\n')), _mm_cmpeq_epi8(part, _mm_set1_epi8('\r')));
        __m128i cells = _mm_cmpeq_epi8(part, _mm_set1_epi8((char)separator));
        mask |= (uint64_t)(unsigned)_mm_movemask_epi8(_mm_or_si128(lines, cells)) << at;
    }
    return mask;
}
#else
static inline uint64_t cell_ends(const unsigned char *bytes, unsigned char separator) {
    uint64_t mask = 0;
    for (int at = 0; at < 64; at++)
        mask |= (uint64_t)((bytes[at] == separator) | (bytes[at] == '\n') | (bytes[at] == '\r')) << at;
    return mask;
}
#endif

static inline int lowest_bit(uint64_t mask) {
#if defined(__GNUC__) && !defined(CDA_PORTABLE)
    return __builtin_ctzll(mask);
#else
    int bit = 0;
    while (!(mask >> bit & 1))
        bit++;
    return bit;
#endif
}
