"""Branch and bound for integer programs. It proposes a solution and a tree, and the verifier decides."""
