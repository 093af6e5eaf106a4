"""Uses the package that openapi-python-client generated."""

import io
import json
import sys

from fuzzlife_client import Client, models
from fuzzlife_client.api.analyses import get_estimates, post_comparisons, post_estimates
from fuzzlife_client.api.datasets import get_dataset, put_dataset
from fuzzlife_client.api.jobs import get_job, submit_job
from fuzzlife_client.api.plots import get_plots
from fuzzlife_client.types import File

client = Client(sys.argv[1], raise_on_unexpected_status=True)
dataset = {"failures": [410, [600, 750], "about 980", {"time": 1100}], "suspensions": [1200]}
model = {"dataset": dataset, "distribution": "exponential"}

stored = put_dataset.sync("python", client=client, body=models.Dataset.from_dict(dataset))
assert stored.sample.failures == 4
assert get_dataset.sync("python", client=client).dataset.to_dict() == dataset
table = File(io.BytesIO(b"time,status\n950,failed\n2000,running\n"))
assert put_dataset.sync("table", client=client, body=table).sample.units == 2

fit = post_estimates.sync(client=client, body=models.EstimateRequest.from_dict(model))
assert fit.estimates[0].quantity == "rate"
comparison = models.ComparisonRequest.from_dict({"dataset": dataset})
assert len(post_comparisons.sync(client=client, body=comparison).models) == 5
without_data = models.EstimateRequest.from_dict({"distribution": "weibull"})
assert post_estimates.sync(client=client, body=without_data).code == "invalid_request"

bayes = {
    "distribution": models.GetEstimatesDistribution.EXPONENTIAL,
    "method": models.GetEstimatesMethod.BAYES,
}
priors = json.dumps([{"on": "rate", "family": "gamma", "shape": 100, "rate": 10}])
vague = get_estimates.sync("python", client=client, **bayes)
informed = get_estimates.sync("python", client=client, **bayes, priors=priors)
assert informed.estimates[0].value > 10 * vague.estimates[0].value

query = {"distribution": "weibull", "format": "csv"}
rows = client.get_httpx_client().get("/v1/datasets/python/estimates", params=query)
assert rows.text.startswith("quantity,")

plot = get_plots.sync("python", client=client, distribution=models.GetPlotsDistribution.WEIBULL)
assert b"<svg" in plot.payload.read()

for request in (
    models.BootstrapRequest.from_dict({"kind": "bootstrap", **model}),
    models.McmcRequest.from_dict({"kind": "mcmc", **model}),
):
    job = get_job.sync(submit_job.sync(client=client, body=request).id, client=client, wait=120)
    assert job.result.diagnostics.kind == request.kind
print("The Python client works.")
