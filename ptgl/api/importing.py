"""Moved to `ptgl.api.loading.imports`."""

from ptgl.api.loading.imports import Folder, Reader, library_names, path_of

__all__ = ["Folder", "Reader", "library_names", "path_of"]
