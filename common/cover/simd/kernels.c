/* Which kernels this build has, and which of them this CPU runs. */
#include "common/cover/simd/kernel.h"

/* The compiler's runtime probes the CPU once, and asks the system too whether it saves the
 * registers. */
const struct kernel *usable_kernel(size_t index)
{
    const struct kernel *kernels[3] = {&kernel_scalar};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2")) {
        kernels[1] = &kernel_avx2;
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
            kernels[2] = &kernel_avx512;
    }
#elif defined(__aarch64__)
    kernels[1] = &kernel_neon;
#endif
    return index < LENGTH(kernels) ? kernels[index] : NULL;
}

const struct kernel *best_kernel(void)
{
    size_t index = 0;
    while (usable_kernel(index + 1))
        index++;
    return usable_kernel(index);
}
