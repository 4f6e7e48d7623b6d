"""The formats in which a document can be written."""

# The module in writers/ that has the function to_MODULE(document, templates). Each is imported
# only when it is wanted, as its libraries take longer to load than a report takes to write.
WRITERS = {"html": "html", "ipynb": "notebook", "pdf": "pdf", "docx": "docx"}
FORMATS = tuple(WRITERS)
