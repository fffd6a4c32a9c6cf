using CalGrid.Grains;
using CalGrid.Numerics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace CalGrid.Client.Api;

/// <summary>A request that is refused with a status of its own.</summary>
internal sealed class RefusedException(int status, string message) : Exception(message)
{
    public int Status => status;
}

/// <summary>An error as RFC 9457 problem details.</summary>
internal sealed record ApiProblem(int Status, string Detail)
{
    public const string ContentType = "application/problem+json";

    public string Type { get; } = "about:blank";

    public string Title => ReasonPhrases.GetReasonPhrase(Status);

    /// <summary>Null for an error that is neither the caller's mistake nor an outage, and so a defect.</summary>
    public static ApiProblem? Of(Exception error) =>
        error switch
        {
            RefusedException refused => new(refused.Status, refused.Message),
            BadHttpRequestException bad => new(bad.StatusCode, bad.Message),
            InputException mistake => new(
                mistake.IsNotFound ? StatusCodes.Status404NotFound : StatusCodes.Status422UnprocessableEntity,
                mistake.Message),
            _ when Patience.IsTransient(error) => new(
                StatusCodes.Status503ServiceUnavailable,
                "The grid is out of reach. Try again shortly."),
            _ => null,
        };
}
