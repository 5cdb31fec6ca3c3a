"""Shop and project scheduling."""

from benchmarks.scheduling import quality, speed

FIGURES = {
    "scheduling": quality.beside_cpsat,
    "scheduling-proofs": quality.proofs,
    "scheduling-tardiness": quality.tardiness,
    "scheduling-large": speed.large,
}
