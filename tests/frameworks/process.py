import subprocess
import sys


def run(code):
    """Run code in a new Python, which has imported nothing yet."""
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
