"""Many runs: each in a process of its own, here or on a cluster, and stored once it has finished."""
