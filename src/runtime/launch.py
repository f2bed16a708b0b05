# Starts the runtime, as `python -c THIS FOLDER`. Every Python, however old, must be able to parse it.
# It makes the calls that run tests, so that no frame of the runtime's lies below them.
import sys

if sys.version_info < (3, 10):  # noqa: UP036
    # The launcher recognises this code and reads the version from stderr.
    sys.stderr.write(sys.version.split()[0])
    sys.exit(86)

sys.path.insert(0, sys.argv[1])
driver = __import__("_assertpoint.main.driver", fromlist=["Driver"]).Driver(globals())
while True:
    call = driver.next()
    with driver:
        driver.result = call()
