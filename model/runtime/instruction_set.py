"""The baseline: the instruction set for which the kernels are compiled when the package is built."""

_X86_64_V3 = (
    "+64bit,+cmov,+cx8,+fxsr,+mmx,+sse,+sse2,"
    "+crc32,+cx16,+popcnt,+sahf,+sse3,+sse4.1,+sse4.2,+ssse3,"
    "+avx,+avx2,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,+xsave"
)
"""LLVM's names for the instructions of this level, which most x86-64 processors made since 2015 have."""


def baseline_for(features: str) -> str:
    """Return LLVM's name for the baseline of a processor, given its features in the form "+avx2,-avx512f".

    "generic" is what every processor of an architecture can run. A processor with AVX2 does not get it, since the
    annealer relies on the wider vectors for its speed.
    """
    return "x86-64-v3" if set(_X86_64_V3.split(",")) <= set(features.split(",")) else "generic"
