using CalGrid.Client.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Pages;

/// <summary>The dashboard's routes. Pages are plain links and forms; a small script only keeps the live parts fresh.</summary>
internal sealed class Dashboard(Service service)
{
    public void Map(WebApplication app)
    {
        var jobs = new JobPages(service);
        var fits = new FitPages(service);
        var forms = new FormPages(service);
        Show(app, "/", jobs.OverviewAsync);
        Show(app, "/jobs/{id}", jobs.JobAsync);
        Show(app, "/instruments", fits.InstrumentsAsync);
        Show(app, "/instrument", fits.InstrumentAsync);
        Show(app, "/fit", fits.FitAsync);
        Show(app, "/calibrate", _ => Task.FromResult(FormPages.CalibrateForm(new Query(_ => default), error: null)));
        Show(app, "/price", forms.PriceAsync);
        Act(app, "/calibrate", forms.CalibrateAsync);
        Act(app, "/jobs/{id}/cancel", http => ChangeJobAsync(http, service.Grid.CancelAsync));
        Act(app, "/jobs/{id}/resume", http => ChangeJobAsync(http, service.Grid.ResumeAsync));
        Act(app, "/fit/use", UseFitAsync);
        app.MapGet(PageFrame.ScriptPath, http =>
        {
            http.Response.ContentType = "text/javascript; charset=utf-8";
            return http.Response.WriteAsync(PageFrame.Script, http.RequestAborted);
        });
    }

    /// <summary>Sends the browser on to a page, so that reloading it does not repeat a form.</summary>
    public static void SeeOther(HttpContext http, string address)
    {
        http.Response.StatusCode = StatusCodes.Status303SeeOther;
        http.Response.Headers.Location = address;
    }

    private static void Show(WebApplication app, string path, Func<HttpContext, Task<Page>> page) =>
        app.MapGet(path, async http => await PageFrame.WriteAsync(http, await page(http)))
            .WithMetadata(new RoutePolicy(Access.Read, IsPage: true));

    private static void Act(WebApplication app, string path, RequestDelegate action) =>
        app.MapPost(path, action).WithMetadata(new RoutePolicy(Access.Write, IsPage: true));

    private static async Task ChangeJobAsync(HttpContext http, Func<string, CancellationToken, Task> change)
    {
        await change(Route.Value(http, "id"), http.RequestAborted);
        SeeOther(http, Links.Job(Route.Value(http, "id")));
    }

    private async Task UseFitAsync(HttpContext http)
    {
        var query = Query.Of(http);
        await service.UseFitAsync(query.Require("instrument"), query.Require("model"), query.Integer("version") ?? 0, http.RequestAborted);
        SeeOther(http, Links.Instrument(query.Require("instrument")));
    }
}
