/* Kernels that use the processor's vector unit. */
#ifndef FF_SIMD_H
#define FF_SIMD_H

#include <stdbool.h>
#include <stdlib.h>

enum {
    FF_LANES = 8
};

/* One build serves every x86-64 processor, with the widest instructions that it has. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define FF_VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#define FF_HAS_WIDE_VECTORS __builtin_cpu_supports("avx512f")
#else
#define FF_VECTORISED
#define FF_HAS_WIDE_VECTORS false
#endif

/* Before a loop in which no pass reads what another writes. */
#ifdef __clang__
#define FF_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define FF_INDEPENDENT _Pragma("GCC ivdep")
#endif

#endif
