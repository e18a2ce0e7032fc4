"""Models written as algebra."""

SENSE = r"(?:max|min)(?:imi[sz](?:er?|ar)|imieren?|imum)?"
