from maples.job import Job


def run(job: Job) -> None:
    with job.output["table"].open("wb") as stacked:
        for number, path in enumerate(job.input["tables"]):
            header, *rows = path.read_bytes().splitlines(keepends=True)
            stacked.writelines(rows if number else [header, *rows])
