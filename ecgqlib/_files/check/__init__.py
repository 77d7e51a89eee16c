"""`ecgq check`: judge many recordings, and write the results.

`run.check_files` takes these steps in order:

1. Paths become recordings. `inputs` expands patterns and searches folders, and `outputs` refuses
   to write over a file that matters.
2. Each recording becomes a row: a dict with its whole result (`rows`). `judge` does this, in the
   processes of `execute` and `worker`, or on a `cluster`. A single file is usually judged in the
   command's own process.
3. Each row becomes a line of JSON or CSV (`formats`), on stdout or in a `result_file`.
4. Each row is also shortened to a `brief`, whose `text` is safe to print. `words` turns a brief
   into lines for people, and `tally` counts the briefs for the summary and the exit code.
5. `report` lists the briefs on one HTML page, with `pictures` of the worst recordings.

`checked.CheckedFile` uses the same parts for notebook 08, on one file and with every method.
"""
