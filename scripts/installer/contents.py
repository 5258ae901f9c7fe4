"""What is shipped, and what is left out because nothing loads it."""

from installer.stages import PYTHON_VERSION

EXTRAS = ("review", "sign", "cluster")
# conda-forge's Python and what it links to, less Tk and the C runtime that Windows 10 has.
PYTHON_PACKAGES = (
    f"python={PYTHON_VERSION}",
    "bzip2=1.0.8",
    "libexpat=2.8.1",
    "libffi=3.7.0",
    "liblzma=5.8.3",
    "libsqlite=3.53.4",
    "libzlib=1.3.2",
    "openssl=3.6.4",
    "vc14_runtime=14.51.36247",
    "vcomp14=14.51.36247",
)
# With this list beside it, Python ignores the PYTHONPATH and packages of any other Python.
SEARCH_PATH = (
    *("DLLs", "Lib", r"Lib\site-packages"),
    *(r"Lib\site-packages\win32", r"Lib\site-packages\win32\lib"),  # napari's full screen
)

# napari's Python console, and all that only it needs. napari works without it.
UNUSED_LIBRARIES = ("napari-console",)
UNUSED_IN_PYTHON = (
    *("DLLs/_test*", "DLLs/_ctypes_test.pyd", "DLLs/_tkinter.pyd", "DLLs/xxlimited*"),
    *("Lib/ensurepip", "Lib/idlelib", "Lib/lib2to3", "Lib/test", "Lib/tkinter", "Lib/turtle*"),
    "**/__pycache__",
)
UNUSED_IN_LIBRARIES = (
    *("bin", "*.pth", "**/tests", "**/_tests", "tornado/test", "**/*.lib", "**/*.pdb"),
    "cv2/opencv_videoio_ffmpeg*",  # video files; cameras need none of it
    *(f"imagecodecs/_{codec}.pyd" for codec in ("avif", "brunsli", "sz3", "ultrahdr")),
    *(f"imagecodecs/_{codec}.pyd" for codec in ("heif", "jetraw", "jpegxs")),  # lack their DLLs
    *("PyWin32.chm", "adodbapi", "isapi", "pythoncom.py", "pythonwin", "win32com*"),
    *("win32/Demos", "win32/include", "win32/libs", "win32/scripts", "win32/test"),
    # Qt for QML, and its developers' tools. opengl32sw.dll stays: it is the software renderer.
    *(f"PySide6/{name}" for name in ("*.exe", "*.pyi", "doc", "glue", "include", "lib", "qml")),
    *(f"PySide6/{name}" for name in ("metatypes", "resources", "scripts", "typesystems")),
    *(f"PySide6/*{part}*" for part in ("Designer", "Help", "Labs", "Lottie", "Qml", "Quick")),
    *("PySide6/*Sql*", "PySide6/pyside6qml*", "PySide6/plugins/imageformats/qpdf.dll"),
    *(f"PySide6/plugins/{name}" for name in ("designer", "qmltooling", "sqldrivers")),
    *(f"PySide6/plugins/{name}" for name in ("platforminputcontexts", "vectorimageformats")),
)
QT_TRANSLATIONS = ("qt_zh_CN.qm", "qtbase_zh_CN.qm")
