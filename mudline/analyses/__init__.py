"""One module for each type of analysis: model in, result out."""
