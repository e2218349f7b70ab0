"""From users' files to an AnnData: expression data and sample sheets."""
