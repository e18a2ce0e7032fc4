"""Models written as algebra."""

SENSE = r"(?:max|min)(?:imi[sz](?:er?|ar)|imieren?|imum)?"
VARIABLE_SECTIONS = {
    **dict.fromkeys(["bound", "bounds"], "bounds"),
    **dict.fromkeys(["gen", "general", "generals", "int", "integer", "integers"], "integer"),
    **dict.fromkeys(["bin", "binary", "binaries"], "binary"),
}
