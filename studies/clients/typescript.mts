// Every body here is minimal, and must pass `tsc --strict` as well as the service.
import createClient from "openapi-fetch";
import type { paths } from "./fuzzlife.js";

declare const process: { argv: string[] };

function check(holds: unknown, what: string): asserts holds {
  if (!holds) throw new Error(`failed: ${what}`);
}

const api = createClient<paths>({ baseUrl: process.argv[2] });
const dataset = { failures: [410, [600, 750], "about 980", { time: 1100 }], suspensions: [1200] };
const path = { name: "typescript" };

const stored = await api.PUT("/v1/datasets/{name}", { params: { path }, body: dataset });
check(stored.data?.sample.failures === 4, "upload");

const fit = await api.POST("/v1/estimates", { body: { dataset, distribution: "weibull" } });
check(typeof fit.data === "object" && fit.data.estimates[0].quantity === "shape", "estimate");
check((await api.POST("/v1/comparisons", { body: { dataset } })).data, "comparison");
check((await api.POST("/v1/curves", { body: { dataset, distribution: "weibull" } })).data, "curves");

const refused = await api.POST("/v1/estimates", { body: { distribution: "weibull" } });
check(refused.error?.code === "invalid_request", "problem");

async function rate(priors?: string) {
  const query = { distribution: "exponential", method: "bayes", priors } as const;
  const { data } = await api.GET("/v1/datasets/{name}/estimates", { params: { path, query } });
  check(typeof data === "object", "estimate by GET");
  return data.estimates[0].value ?? NaN;
}
const priors = [{ on: "rate", family: "gamma", shape: 100, rate: 10 }];
check((await rate(JSON.stringify(priors))) > 10 * (await rate()), "priors by GET");

const table = await api.GET("/v1/datasets/{name}/estimates", {
  params: { path, query: { distribution: "weibull", b_lives: [1, 10], format: "csv" } },
  parseAs: "text",
});
check(table.data?.startsWith("quantity,"), "CSV");

const plot = await api.POST("/v1/plots", {
  body: { dataset, distribution: "weibull" as const },
  parseAs: "blob",
});
check(plot.data?.type === "image/svg+xml", "plot");

for (const submitted of [
  await api.POST("/v1/jobs", { body: { kind: "bootstrap", dataset, distribution: "exponential" } }),
  await api.POST("/v1/jobs", { body: { kind: "mcmc", dataset, distribution: "exponential" } }),
  await api.POST("/v1/jobs", {
    body: { kind: "simulation", distribution: "exponential", parameters: { rate: 1 }, n: 5 },
  }),
]) {
  check(submitted.data, "submission");
  const params = { path: { id: submitted.data.id }, query: { wait: 120 } };
  const { data } = await api.GET("/v1/jobs/{id}", { params });
  check(typeof data === "object" && data.result?.estimates.length, "job");
}
console.log("The TypeScript client works.");
