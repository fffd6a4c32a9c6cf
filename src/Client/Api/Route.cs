using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Api;

/// <summary>One route of the API. Routing, the check of query names and the OpenAPI document all come from it.</summary>
internal sealed record Route(string Method, string Path, Access Access, string Summary, RequestDelegate Handle)
{
    /// <summary>The names that the query string may have.</summary>
    public string[] Query { get; init; } = [];

    /// <summary>The type of the JSON body; <see cref="Stream"/> for a file.</summary>
    public Type? Takes { get; init; }

    /// <summary>The type of the answer for each status of success.</summary>
    public required (int Status, Type Body)[] Gives { get; init; }

    /// <summary>A value of the path. Routing decodes all but an escaped slash, which an instrument's name may hold.</summary>
    public static string Value(HttpContext http, string name) =>
        ((string)http.Request.RouteValues[name]!).Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
}
