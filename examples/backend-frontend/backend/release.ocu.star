"""An API that tells other packages its address in each environment.

    starlane run examples/backend-frontend/backend examples/backend-frontend/frontend
"""

load("//environments.star", "ENVIRONMENTS")

def up(environment, build):
    url = "https://api.%s.example.com/v%d" % (environment.name, build.number)
    host.shell('echo "backend listens at $URL"', env = {"URL": url})
    return done(outputs = {"url": url})

def discard(environment):
    host.shell('echo "dropped the unfinished backend in $WHERE"', env = {"WHERE": environment.name})

for name in ENVIRONMENTS:
    deploy(environment(name), up = up, on_failure = discard, rollback = True)
