// Marks a loop to be compiled for several instruction sets, of which the CPU picks one at run time.
#pragma once

#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(FOLDSCHED_SCALAR)
#define FOLDSCHED_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define FOLDSCHED_VECTORISED
#endif
