"""The chapters of the review report. They are written in the style of documents (~하였다), not that of the pages."""
