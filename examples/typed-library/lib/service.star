"""Releases a service the same way for every team: a build, then each tier in turn."""

Tier = enum("staging", "production")

Service = record(
    name = str,
    port = field(int, 8080),
    replicas = field(dict[Tier, int], {}),
)

Image = record(repository = str, tag = int)

def release_service(service: Service) -> None:
    """Declares the phases of one service.

    Args:
        service: what to release. A tier that `replicas` leaves out runs one.
    """
    phase("build", work = [call(build_image, "build", inputs = {"service": service})])
    for tier in Tier:
        inputs = {"service": service, "tier": tier, "image": ref("./call/build#output/image")}
        phase(tier.value, rollback = True, work = [
            deploy(environment(tier.value), up = install, on_failure = discard, inputs = inputs),
        ])

def build_image(service: Service, build):
    return done(outputs = {"image": Image(repository = service.name, tag = build.number)})

# Inputs travel between steps as JSON. The annotations turn them back into records and enums.
def install(service: Service, tier: Tier, image: Image) -> None:
    replicas = service.replicas.get(tier, 1)
    host.shell('echo "$TIER runs $REPLICAS of $IMAGE on port $PORT"', env = {
        "TIER": tier.value,
        "REPLICAS": str(replicas),
        "IMAGE": "%s:%d" % (image.repository, image.tag),
        "PORT": str(service.port),
    })

def discard(tier: Tier, image: Image) -> None:
    host.shell('echo "$TIER has dropped what was left of $IMAGE"', env = {
        "TIER": tier.value,
        "IMAGE": "%s:%d" % (image.repository, image.tag),
    })
