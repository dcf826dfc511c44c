"""MIPLIB 2017: where its files are, its named sets, and downloads."""
