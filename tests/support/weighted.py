"""Seeded instances of weighted completion, of any size."""

import random

from foldsched import Instance, Job, Machine

OBJECTIVE = "weighted-completion"


def typed_instance(seed, model, *, types, jobs, machines, longest=30, tied=False):
    """Each type has up to `jobs` jobs, and each kind up to `machines` machines."""
    rng = random.Random(f"{seed} {model}")

    def about(most):
        return rng.randint((most + 1) // 2, most)

    fleet = [
        Machine(f"m{k}", about(machines), k + 1 if model == "uniform" else 1)
        for k in range({"identical": 1, "unrelated": 3}.get(model, 2))
    ]
    listed = []
    for j in range(types):
        shared = duration = rng.randint(1, longest)
        if model == "unrelated":
            duration = {machine.name: rng.randint(1, longest) for machine in fleet}
        elif model == "restricted" and rng.random() < 0.4:
            duration = {rng.choice(fleet).name: shared}
        weight = shared * rng.randint(1, 2) if tied else rng.randint(1, 20)
        listed.append(Job(f"j{j}", duration, about(jobs), weight=weight))
    return Instance(listed, fleet, OBJECTIVE)


def equal_weights(instance):
    jobs = [Job(job.name, job.duration, job.count, weight=3) for job in instance.jobs]
    return Instance(jobs, instance.machines, OBJECTIVE)


def equal_times(instance):
    """Each machine takes the same time for all the jobs that it can run."""

    def durations(job):
        machines = enumerate(instance.machines)
        return {m.name: k % 3 + 1 for k, m in machines if job.duration_on(m.name) is not None}

    jobs = [Job(job.name, durations(job), job.count, weight=job.weight) for job in instance.jobs]
    return Instance(jobs, instance.machines, OBJECTIVE)
