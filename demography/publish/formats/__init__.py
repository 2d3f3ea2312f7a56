"""What is made of the executed chapters: the website, the PDF and the workbook."""
