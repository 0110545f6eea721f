"""Pipes each partition of a file through a built `each line` filter: job.py FILTER INPUT."""

import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

from pyspark import SparkConf, SparkContext


def on_cluster(binary: Path, document: Path) -> list[str]:
    settings = SparkConf().setMaster("local-cluster[2,1,1024]").setAppName("etc")
    settings.setAll([("spark.driver.host", "127.0.0.1"), ("spark.ui.enabled", "false")])
    settings.set("spark.ui.showConsoleProgress", "false")
    settings.set("spark.scheduler.minRegisteredResourcesRatio", "1").set("spark.cores.max", "2")
    with SparkContext(conf=settings) as context:
        # Each executor gets a copy in its working folder.
        context.addFile(str(binary))
        # Status 1 is only a partition without results. Status 2 must fail the job.
        command = shlex.join(["sh", "-c", '"$0" --quiet; [ $? -lt 2 ]', f"./{binary.name}"])
        return list(context.textFile(document.as_uri(), minPartitions=8).pipe(command, checkCode=True).collect())


def main(binary: Path, document: Path) -> None:
    alone = subprocess.run([binary, "--quiet", document], stdout=subprocess.PIPE, check=True, encoding="utf-8")
    wanted, got = Counter(alone.stdout.split("\n")[:-1]), Counter(on_cluster(binary, document))
    if got != wanted:
        sys.exit(f"Spark has {(got - wanted).total()} results too many, and lacks {(wanted - got).total()}")
    print(f"Spark and one process agree on {got.total()} results")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
