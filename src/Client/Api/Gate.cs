using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Threading.RateLimiting;
using CalGrid.Client.Pages;
using CalGrid.Grains.Telemetry;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Logging;

namespace CalGrid.Client.Api;

/// <summary>What a route needs of its caller, and whether it is a page for people.</summary>
internal sealed record RoutePolicy(Access Access, bool IsPage = false);

/// <summary>
/// Every request passes here: it is checked for its host, origin, key and rate, and whatever goes wrong becomes an answer.
/// </summary>
internal sealed partial class Gate(ApiSettings settings, ApiKeys keys, ILogger logger) : IDisposable
{
    private static readonly RoutePolicy Unrouted = new(Access.Read);

    private readonly string[] _allowedHosts = [.. ApiSettings.Items(settings.AllowedHosts), "localhost"];
    private readonly PartitionedRateLimiter<Caller> _rates = PartitionedRateLimiter.Create<Caller, string>(caller =>
        RateLimitPartition.GetFixedWindowLimiter(caller.Id, _ =>
            new() { PermitLimit = settings.MaxRequestsPerSecond, Window = TimeSpan.FromSeconds(1) }));

    public static Caller CallerOf(HttpContext http) => http.Features.Get<Caller>()!;

    public async Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var policy = http.GetEndpoint()?.Metadata.GetMetadata<RoutePolicy>() ?? Unrouted;
        using var span = policy.Access == Access.None ? null : StartSpan(http);
        try
        {
            http.Response.Headers.XContentTypeOptions = "nosniff";
            Admit(http, policy);
            await next(http);
            if (http.Response is { HasStarted: false, StatusCode: StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed })
            {
                throw new RefusedException(
                    http.Response.StatusCode,
                    $"There is no {http.Request.Method} at this path; /openapi/v1.json lists the routes.");
            }
        }
        catch (Exception error) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            await AnswerAsync(http, policy, ApiProblem.Of(error) ?? Defect(http, error));
        }

        span?.SetTag("http.response.status_code", http.Response.StatusCode);
    }

    public void Dispose() => _rates.Dispose();

    private static Activity? StartSpan(HttpContext http)
    {
        if (!GridTraces.Source.HasListeners())
        {
            return null;
        }

        // The framework's own span is not exported, so ours descends from the caller's, if there is one.
        Activity.Current = null;
        _ = ActivityContext.TryParse(http.Request.Headers.TraceParent, traceState: null, isRemote: true, out var parent);
        var name = http.GetEndpoint() is RouteEndpoint route ? $"{http.Request.Method} {route.RoutePattern.RawText}" : "unknown route";
        return GridTraces.Source.StartActivity(name, ActivityKind.Server, parent);
    }

    private static Task AnswerAsync(HttpContext http, RoutePolicy policy, ApiProblem problem)
    {
        var response = http.Response;
        response.StatusCode = problem.Status;
        if (problem.Status == StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = policy.IsPage ? "Basic realm=\"CalGrid\"" : "Bearer";
        }
        else if (problem.Status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            response.Headers.RetryAfter = "1";
        }

        response.ContentType = ApiProblem.ContentType;
        return policy.IsPage
            ? PageFrame.WriteAsync(http, PageFrame.Problem(problem))
            : JsonSerializer.SerializeAsync(response.Body, problem, ApiJson.Options);
    }

    // A browser names the page behind a request; a link to a page of the dashboard is the one thing that another site may follow.
    private static bool ComesFromAnotherSite(HttpRequest request, RoutePolicy policy)
    {
        if (request.Headers.Origin.Count > 0)
        {
            return !Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
                || !origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        }

        var isLink = policy.IsPage && HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document";
        return request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && !isLink;
    }

    private void Admit(HttpContext http, RoutePolicy policy)
    {
        // Without keys only the Host header tells this machine's user from a page whose name was pointed at loopback.
        if (!keys.AreRequired && !IsOwnName(http.Request.Host.Host))
        {
            throw new RefusedException(
                StatusCodes.Status403Forbidden,
                "This server answers only to a loopback name; see the setting Api:AllowedHosts.");
        }

        if (ComesFromAnotherSite(http.Request, policy))
        {
            throw new RefusedException(StatusCodes.Status403Forbidden, "A page of another site may not call this server.");
        }

        if (policy.Access == Access.None)
        {
            return;
        }

        var caller = keys.Identify(http.Request);
        using var permit = _rates.AttemptAcquire(caller);
        if (!permit.IsAcquired)
        {
            throw new RefusedException(
                StatusCodes.Status429TooManyRequests,
                $"The limit is {settings.MaxRequestsPerSecond} requests a second.");
        }

        caller.Require(policy.Access);
        http.Features.Set(caller);
    }

    private bool IsOwnName(string host) =>
        (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address))
        || _allowedHosts.Contains(host, StringComparer.OrdinalIgnoreCase);

    private ApiProblem Defect(HttpContext http, Exception error)
    {
        LogDefect(error, http.TraceIdentifier);
        return new ApiProblem(
            StatusCodes.Status500InternalServerError,
            $"The server failed. Its log has the cause under request {http.TraceIdentifier}.");
    }

    [LoggerMessage(Level = LogLevel.Error, Message = "Request {Request} failed")]
    private partial void LogDefect(Exception error, string request);
}
