"""Models written as algebra."""
