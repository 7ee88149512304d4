from .n_pose import fit  # noqa: F401
