using CalGrid.Client.Api;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tables;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Pages;

/// <summary>The pages of the instruments, of one instrument's history, and of one fit.</summary>
internal sealed class FitPages(Service service)
{
    private const int MostVersionsPlotted = 100;

    public async Task<Page> InstrumentsAsync(HttpContext http)
    {
        var filter = Query.Of(http).Word("filter") ?? "";
        var all = InstrumentInfo.Of(await service.Grid.ListFitsAsync(instrument: null, http.RequestAborted));
        var shown = all.Where(instrument => instrument.Instrument.Contains(filter, StringComparison.OrdinalIgnoreCase)).ToList();
        Column[] columns = ["instrument", "current fits", "fits", "last fitted (UTC)"];
        var list = shown.Count > 0
            ? Sections.Of(new Table($"{shown.Count} of {all.Count} instruments", columns, shown.Select(Row)))
            : Html.Of($"<p>No instrument is here. {Links.To("/calibrate", "Calibrate a file")} to add one.</p>");
        return new Page("Instruments", Html.Of($"""
            <h1>Instruments</h1>
            <form class="entry" role="search"><label>Name contains<input name="filter" value="{filter}"></label></form>
            {list}
            """));
    }

    public async Task<Page> InstrumentAsync(HttpContext http)
    {
        var instrument = Query.Of(http).Require("instrument");
        var fits = await service.Grid.ListFitsAsync(instrument, http.RequestAborted);
        var drifts = new List<Section>();
        foreach (var history in fits.GroupBy(fit => fit.Model).Where(history => history.Count() > 1))
        {
            var versions = await Task.WhenAll(
                history.TakeLast(MostVersionsPlotted).Select(fit => service.Fits.LoadAsync(instrument, fit.Model, fit.Version).AsTask()));
            drifts.Add(new Section($"Parameter drift: {history.Key}", [], FitCharts.Drift(versions)));
        }

        return new Page(
            instrument,
            await service.OffloadAsync(() => Html.Of($"<h1>{instrument}</h1>{Sections.Of(History(fits))}{drifts.Select(Sections.Of)}")));
    }

    public async Task<Page> FitAsync(HttpContext http)
    {
        var query = Query.Of(http);
        var model = Catalog.Find(query.Require("model"));
        var fit = await service.Fits.LoadAsync(query.Require("instrument"), model.Id, query.Integer("version"));
        var page = await service.OffloadAsync(() => Sections.Of(FitCharts.Page(fit, service.Fits) with { Title = model.Summary }));
        var price =
            model.Sides[^1] is IPricingModel
                ? Links.To(Links.OfFit("/price", fit.Instrument, fit.Model, fit.Version), "Price from this fit")
                : Html.Empty;
        var title = $"{fit.Instrument} {fit.Model}, version {fit.Version}";
        return new Page(
            title,
            Html.Of($"<h1>{title}</h1><p>{Links.To(Links.Instrument(fit.Instrument), "Fit history")} &ensp; {price}</p>{page}"));
    }

    private static object[] Row(InstrumentInfo info) =>
    [
        Links.To(Links.Instrument(info.Instrument), info.Instrument),
        Html.Join(
            info.Current.Select(fit =>
                Html.Of($"{Links.To(Links.OfFit("/fit", info.Instrument, fit.Key, fit.Value), $"{fit.Key} v{fit.Value}")} &ensp;"))),
        info.Fits,
        Cells.ToSecond(info.LastFitted),
    ];

    private static Table History(IEnumerable<FitInfo> fits) =>
        new(
            "Fit history, newest first",
            ["fit", "state", "as of", "obs", new("log-lik", "F2"), new("RMSE", "G5"), new("test score", "F4"), "stored (UTC)", ""],
            fits.OrderByDescending(fit => fit.Created)
                .Select(fit =>
                    new object?[]
                    {
                        Links.To(Links.OfFit("/fit", fit.Instrument, fit.Model, fit.Version), $"{fit.Model} v{fit.Version}"),
                        Html.Join(fit.States.Select(state => Html.Of($"{Links.Badge(state)} "))),
                        fit.AsOf,
                        fit.Observations,
                        fit.LogLikelihood,
                        fit.Rmse,
                        fit.Test?.MeanLogScore,
                        Cells.ToSecond(fit.Created),
                        fit.Current
                            ? Html.Empty
                            : Links.Button(
                                Links.OfFit("/fit/use", fit.Instrument, fit.Model, fit.Version),
                                "Use",
                                $"{fit.Model} v{fit.Version}"),
                    }));
}
