using System.Text.Json.Nodes;
using CalGrid.Client.Grids;
using CalGrid.Numerics.Requests;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Api;

/// <summary>The routes that compute: jobs, prices and forecasts.</summary>
internal sealed class JobRoutes(Service service)
{
    // A price that needs the grid is waited for this long, which is under the usual timeouts of proxies.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(25);

    public IEnumerable<Route> All =>
    [
        new("POST", "/v1/jobs", Access.Write, "Make a request a job. An Idempotency-Key header makes a retry safe.", SubmitAsync)
        {
            Takes = typeof(Request),
            Gives = [(202, typeof(JobInfo))],
        },
        new("GET", "/v1/jobs", Access.Read, "List the jobs, oldest first.", ListAsync) { Gives = [(200, typeof(JobList))] },
        new("GET", "/v1/jobs/{id}", Access.Read, "A job's progress; once it has ended, the members of its result too.", ShowAsync)
        {
            Gives = [(200, typeof(JobInfo))],
        },
        new("DELETE", "/v1/jobs/{id}", Access.Write, "Cancel a job, keeping its finished shards.", http =>
            ChangeAsync(http, service.Grid.CancelAsync))
        {
            Gives = [(200, typeof(JobInfo))],
        },
        new("POST", "/v1/jobs/{id}/resume", Access.Write, "Continue a job.", http => ChangeAsync(http, service.Grid.ResumeAsync))
        {
            Gives = [(200, typeof(JobInfo))],
        },
        new(
            "POST",
            "/v1/answers",
            Access.Read,
            "Answer a small request at once, and make any other a job, which needs a read-write key.",
            AnswerAsync)
        {
            Takes = typeof(Request),
            Gives = [(200, typeof(Result)), (202, typeof(JobInfo))],
        },
        new(
            "POST",
            "/v1/prices",
            Access.Read,
            "Price contracts. A batch that takes the grid over 25 s gives its job.",
            PriceBatchAsync)
        {
            Takes = typeof(PriceRequest),
            Gives = [(200, typeof(PriceResult)), (202, typeof(JobInfo))],
        },
        new("GET", "/v1/instruments/{id}/price", Access.Read, "Price options from a stored fit.", PriceAsync)
        {
            Query = Query.PriceNames,
            Gives = [(200, typeof(PriceResult)), (202, typeof(JobInfo))],
        },
        new("GET", "/v1/instruments/{id}/forecast", Access.Read, "The density of the next return, from a stored fit.", ForecastAsync)
        {
            Query = ["model", "version", "quantiles", "confidence"],
            Gives = [(200, typeof(ForecastResult))],
        },
    ];

    private static Task AcceptAsync(HttpContext http, JobInfo job)
    {
        http.Response.Headers.Location = $"/v1/jobs/{job.Job}";
        return ApiJson.WriteAsync(http, job, StatusCodes.Status202Accepted);
    }

    private async Task<Request> ReadRequestAsync(HttpContext http, string? command = null)
    {
        var json = ApiJson.Parse(await ApiJson.ReadBytesAsync(http));
        if (command is not null
            && json is JsonObject members
            && !members.TryAdd("command", command)
            && members["command"]?.ToString() != command)
        {
            throw new RefusedException(StatusCodes.Status400BadRequest, $"This route takes only the command '{command}'.");
        }

        service.Limits.Check(json);
        return ApiJson.ToRequest(json);
    }

    private async Task SubmitAsync(HttpContext http)
    {
        var request = await ReadRequestAsync(http);
        var job = await service.SubmitAsync(request, Gate.CallerOf(http), http.Request.Headers["Idempotency-Key"], http.RequestAborted);
        await AcceptAsync(http, await service.GetJobAsync(job, http.RequestAborted));
    }

    private async Task ListAsync(HttpContext http) =>
        await ApiJson.WriteAsync(http, new JobList(await service.Grid.ListJobsAsync(http.RequestAborted)));

    private async Task ShowAsync(HttpContext http)
    {
        var job = await service.GetJobAsync(Route.Value(http, "id"), http.RequestAborted);
        await ApiJson.WriteAsync(
            http,
            job.HasResult ? job.WithResult(await service.Grid.GetResultAsync(job.Job, http.RequestAborted)) : job);
    }

    private async Task ChangeAsync(HttpContext http, Func<string, CancellationToken, Task> change)
    {
        var job = Route.Value(http, "id");
        await change(job, http.RequestAborted);
        await ApiJson.WriteAsync(http, await service.GetJobAsync(job, http.RequestAborted));
    }

    private async Task AnswerAsync(HttpContext http)
    {
        var submission = await service.AnswerAsync(await ReadRequestAsync(http), Gate.CallerOf(http), http.RequestAborted);
        await (submission.Job is { } job
                ? AcceptAsync(http, await service.GetJobAsync(job, http.RequestAborted))
                : ApiJson.WriteAsync(http, submission.Answer!));
    }

    private async Task PriceBatchAsync(HttpContext http) => await AwaitAnswerAsync(http, await ReadRequestAsync(http, "price"));

    private async Task PriceAsync(HttpContext http)
    {
        if (!await service.QuickPrices.TryAnswerAsync(http))
        {
            await AwaitAnswerAsync(http, Query.Of(http).ToPriceRequest(Route.Value(http, "id"), service.Limits));
        }
    }

    private Task ForecastAsync(HttpContext http) => AwaitAnswerAsync(http, Query.Of(http).ToForecastRequest(Route.Value(http, "id")));

    private async Task AwaitAnswerAsync(HttpContext http, Request request)
    {
        var (answer, job) = await service.AnswerAsync(request, Gate.CallerOf(http), http.RequestAborted);
        if (job is not null)
        {
            var info = await service.Grid.WaitAsync(job, report: null, http.RequestAborted, LongestWait);
            if (!info.HasResult)
            {
                await AcceptAsync(http, info);
                return;
            }

            answer = await service.Grid.GetResultAsync(job, http.RequestAborted);
        }

        await (answer is { Status: JobStatus.Failed, Failures: [var first, ..] }
            ? throw new Numerics.InputException($"{first.Model}: {first.Reason}")
            : ApiJson.WriteAsync(http, answer!));
    }
}
