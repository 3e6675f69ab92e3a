"""What `noidle solve` and `noidle evaluate` do once their flags are read."""

from argparse import Namespace
from contextlib import closing

from noidle import InputError, Instance, Status, evaluate, solve, violations
from noidle.cli import inputs, orders
from noidle.cli.answer import Answer
from noidle.cli.outputs import Outputs
from noidle.cli.progress import showing_progress
from noidle.cli.terminal import Exit
from noidle.equal_first.certificate import certificate_of, check_problem
from noidle.solving.methods import canonical_name


def run_solve(args: Namespace) -> Exit:
    instances = inputs.instances(args)
    starts = [_start(args, instance) for instance in instances]
    parameters = dict(args.parameter)
    if len(parameters) < len(args.parameter):
        raise InputError("--parameter gives one name twice")
    if certifies := args.certificate is not None:
        parameters["proof"] = "integer"
        for instance in instances:
            check_problem(instance)
        if canonical_name(args.method) not in ("auto", "levels"):
            raise InputError(f"method {args.method} writes no certificate; leave out --method")
    with closing(Outputs(args, instances)) as outputs:
        for instance, start in zip(instances, starts, strict=True):
            with showing_progress() as on_progress:
                result = solve(
                    instance,
                    args.method,
                    args.time_limit,
                    memory_limit=args.memory_limit,
                    seed=args.seed,
                    on_progress=on_progress,
                    start=start,
                    parameters=parameters,
                )
            certificate = certificate_of(result) if certifies else None
            outputs.add(Answer(result.schedule, args.scale, result, certificate=certificate))
            if result.status is Status.INTERRUPTED:
                return Exit.INTERRUPTED
            if not outputs.wanted:
                break
    return Exit.FAILED if outputs.failed else Exit.DONE


def run_evaluate(args: Namespace) -> Exit:
    instance, *others = inputs.instances(args)
    if others:
        raise InputError(
            f"{args.file} has {1 + len(others)} instances; choose one with --instance, "
            f"by number or by name, as in --instance {instance.name}"
        )
    given = _given_orders(args, instance)
    with closing(Outputs(args, [instance])) as outputs:
        schedule = evaluate(instance, given)
        broken = [violation.describe(orders.labels(instance)) for violation in violations(schedule)]
        outputs.add(Answer(schedule, args.scale, violations=tuple(broken)))
    return Exit.FAILED if broken or outputs.failed else Exit.DONE


def _start(args: Namespace, instance: Instance) -> list[int] | None:
    if not (args.order or args.order_file):
        return None
    try:
        first, *others = _given_orders(args, instance)
        if any(order != first for order in others):
            raise InputError("it must be one order for all machines")
    except InputError as error:
        whose = f" for {instance.name}" if instance.name else ""
        raise InputError(f"the start{whose}: {error}") from None
    return first


def _given_orders(args: Namespace, instance: Instance) -> list[list[int]]:
    if args.order_file:
        return orders.read_orders(args.order_file, instance)
    return orders.parse_orders([" ".join(words) for words in args.order], instance)
