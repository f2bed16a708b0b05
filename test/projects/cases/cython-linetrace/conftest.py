import subprocess
import sys

subprocess.run(
    [sys.executable, "-c", "from Cython.Build.Cythonize import main; main(['-iq', 'traced.pyx'])"], check=True
)
