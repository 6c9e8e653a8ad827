// Refuses a program whose files were built for different instruction sets. They would disagree on
// the size of a pack, and the linker would take each inline function from any of them.
#pragma once

// NOLINTBEGIN(misc-definitions-in-headers): all are weak, or local to the file

#if defined(__ELF__) && defined(__SSE2__)

// Each extension has a weak symbol, which is thread-local only where the extension is on. Linkers
// do not let the two kinds meet, and print the symbol's name.
extern "C" {
#ifdef __AVX__
[[gnu::weak]] __thread char vlbm_needs_the_same_march_in_every_file_but_avx_differs;
#else
[[gnu::weak]] char vlbm_needs_the_same_march_in_every_file_but_avx_differs;
#endif
#ifdef __AVX2__
[[gnu::weak]] __thread char vlbm_needs_the_same_march_in_every_file_but_avx2_differs;
#else
[[gnu::weak]] char vlbm_needs_the_same_march_in_every_file_but_avx2_differs;
#endif
#ifdef __FMA__
[[gnu::weak]] __thread char vlbm_needs_the_same_march_in_every_file_but_fma_differs;
#else
[[gnu::weak]] char vlbm_needs_the_same_march_in_every_file_but_fma_differs;
#endif
#ifdef __AVX512F__
[[gnu::weak]] __thread char vlbm_needs_the_same_march_in_every_file_but_avx512f_differs;
#else
[[gnu::weak]] char vlbm_needs_the_same_march_in_every_file_but_avx512f_differs;
#endif
}

#endif

// That does not reach into shared libraries. So as it is loaded, each file also compares itself
// with the file that a weak function is taken from, and a solver refuses to start after a mismatch.
namespace vlbm::detail {

static constexpr int own_instruction_set = 0
#ifdef __AVX__
                                           + 1
#endif
#ifdef __AVX2__
                                           + 2
#endif
#ifdef __FMA__
                                           + 4
#endif
#ifdef __AVX512F__
                                           + 8
#endif
    ;

[[gnu::weak]] int linked_instruction_set() { return own_instruction_set; }

[[gnu::weak]] bool instruction_sets_differ = false;

[[maybe_unused]] static const bool instruction_set_compared = instruction_sets_differ |=
    linked_instruction_set() != own_instruction_set;

}  // namespace vlbm::detail

// NOLINTEND(misc-definitions-in-headers)
