"""Sends a signal to a command once it is writing into a directory, and prints how it ended."""
import os
import signal
import subprocess
import sys
import time
from pathlib import Path


def is_writing(pid, directory):
    try:
        return any(os.readlink(fd).startswith(directory + "/") and fd.stat().st_size > 0
                   for fd in Path(f"/proc/{pid}/fd").iterdir())
    except OSError:
        return False


name, directory, *command = sys.argv[1:]
child = subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
while child.poll() is None and not is_writing(child.pid, os.path.realpath(directory)):
    time.sleep(0.001)
child.send_signal(signal.Signals[name])
print("ended by", signal.Signals(-child.wait()).name)
