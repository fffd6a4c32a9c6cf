using CalGrid.Client.Api;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Pages;

/// <summary>A page of the dashboard, without the frame that all share.</summary>
internal sealed record Page(string Title, Html Body);

/// <summary>The frame, style and script of every page. Nothing is fetched from elsewhere, so pages work offline.</summary>
internal static class PageFrame
{
    public const string ScriptPath = "/site.js";

    // Charts style their shapes inline; no script runs but the dashboard's own file.
    private const string Policy =
        "default-src 'none'; style-src 'unsafe-inline'; script-src 'self'; connect-src 'self'; img-src data:; form-action 'self'; "
        + "frame-ancestors 'none'";

    private static readonly Html Style = Html.Unsafe(Resource("site.css"));

    public static string Script { get; } = Resource("site.js");

    public static Html Document(string title, Html body) => Html.Of($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{title} · CalGrid</title>
        <style>{Style}</style>
        </head>
        <body>{body}</body>
        </html>
        """);

    public static Page Problem(ApiProblem problem) =>
        new(problem.Title, Html.Of($"""<h1>{problem.Title}</h1>{Alert(problem.Detail)}<p><a href="/">Back to the overview</a></p>"""));

    public static Html Alert(string? message) => message is null ? Html.Empty : Html.Of($"""<p class="error" role="alert">{message}</p>""");

    public static Task WriteAsync(HttpContext http, Page page)
    {
        Html Link(string path, string name) =>
            Html.Of($"""<a href="{path}" aria-current="{(http.Request.Path == path ? "page" : "false")}">{name}</a>""");
        http.Response.ContentType = "text/html; charset=utf-8";
        http.Response.Headers.ContentSecurityPolicy = Policy;
        http.Response.Headers.CacheControl = "no-store";
        var body = Html.Of($"""
            <a class="skip" href="#content">Skip to the content</a>
            <header><strong>CalGrid</strong><nav>{Link("/", "Overview")}{Link("/instruments", "Instruments")}{Link(
                "/calibrate",
                "Calibrate")}{Link("/price", "Price")}</nav>
            <span id="connection" role="status"></span></header>
            <main id="content">{page.Body}</main>
            <script src="{ScriptPath}"></script>
            """);
        return http.Response.WriteAsync(Document(page.Title, body).ToString(), http.RequestAborted);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(PageFrame).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
