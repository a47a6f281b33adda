"""report.html: one page with the inputs, the pictures and the results of every analysis in a folder."""
