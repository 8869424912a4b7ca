"""VapourSynth's environments. Each script has a sandbox to itself, so there is only ever one."""
from contextlib import nullcontext



class Environment(nullcontext):
    __module__ = "vapoursynth"

    alive = active = True
    single = False
    env_id = 1

    @classmethod
    def is_single(cls):
        return cls.single

    def copy(self):
        return self

    use = copy


class EnvironmentPolicy:
    __module__ = "vapoursynth"


_only = Environment()


def get_current_environment():
    return _only


def has_policy():
    return True


def register_policy(policy):
    raise RuntimeError("There is already a policy registered.")
