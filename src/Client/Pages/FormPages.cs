using CalGrid.Client.Api;
using CalGrid.Client.Files;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Pages;

/// <summary>
/// The forms that calibrate a file and price options. A mistake shows the form again, as it was filled in, with the cause.
/// </summary>
internal sealed class FormPages(Service service)
{
    public static Page CalibrateForm(Query values, string? error) => new("Calibrate", Html.Of($"""
        <h1>Calibrate a file</h1>{PageFrame.Alert(error)}
        <form class="entry" method="post" action="/calibrate" enctype="multipart/form-data">
        <label class="half">Market data file<input type="file" name="file" required>
        <small>Closes, returns, trades or option quotes.</small></label>
        {Input(values, "instrument", "Instrument", "Default: the symbol column, else the file's name.", "half")}
        {Catalog.Models.GroupBy(model => model.Data).Select(kind => ModelChoices(kind, values.Words("model")))}
        {Input(values, "from", "Fit from", type: "date")}{Input(values, "to", "Fit to", type: "date")}
        {Input(values, "testFrom", "Test from", "Ranks the models out of sample.", type: "date")}
        {Input(values, "testTo", "Test to", type: "date")}
        {Input(values, "set", "Settings", "Such as: starts=50 iterations=500", "half")}
        {Select(values, "exercise", "Exercise, for quotes", ["", "european", "american"])}
        {Input(values, "rate", "Rate, for quotes", "Default: from put-call parity.")}
        <details class="full"{(error is null ? "" : " open")}><summary>Say what the file does not</summary><div class="entry">
        {ReadOptions.Flags.Select(flag => Input(values, flag.Name, flag.Flag, flag.Help))}</div></details>
        <div class="full"><button>Calibrate</button></div>
        </form>
        """));

    public async Task CalibrateAsync(HttpContext http)
    {
        var values = new Query(_ => default);
        try
        {
            var (name, content) = await StoreRoutes.ReadFormFileAsync(http, service.Settings);
            values = new Query(field => http.Request.Form[field]);
            var reading = ReadOptions.None.With(values.Word);
            var upload = await service.UploadAsync(name, content, values.Word("instrument"), reading, http.RequestAborted);
            var request = new CalibrateRequest(upload.Instruments, values.Words("model"))
            {
                Settings = values.Settings(service.Limits),
                From = values.Date("from"),
                To = values.Date("to"),
                TestFrom = values.Date("testFrom"),
                TestTo = values.Date("testTo"),
                Rate = values.Number("rate"),
                Exercise = values.Choice<ExerciseStyle>("exercise"),
            };
            var job = await service.SubmitAsync(request, Gate.CallerOf(http), idempotencyKey: null, http.RequestAborted);
            await (upload.Warnings.Count == 0 ? GoToAsync(http, job) : PageFrame.WriteAsync(http, Started(job, upload.Warnings)));
        }
        catch (Exception error) when (ApiProblem.Of(error) is { } problem)
        {
            http.Response.StatusCode = problem.Status;
            await PageFrame.WriteAsync(http, CalibrateForm(values, problem.Detail));
        }
    }

    public async Task<Page> PriceAsync(HttpContext http)
    {
        var values = Query.Of(http);
        Html answer;
        try
        {
            answer = values.Word("maturity") is null
                ? Html.Empty
                : await AnswerAsync(http, values.ToPriceRequest(values.Word("instrument"), service.Limits));
        }
        catch (Exception error) when (ApiProblem.Of(error) is { } problem)
        {
            http.Response.StatusCode = problem.Status;
            answer = PageFrame.Alert(problem.Detail);
        }

        var instruments = await service.Grid.Fits.ListInstrumentsAsync();
        return new Page("Price", Html.Of($"""
            <h1>Price options</h1>
            <form class="entry" action="/price">
            {Select(values, "instrument", "Instrument", ["", .. instruments], "Blank: give the parameters and the spot.")}
            {Select(values, "model", "Model", Catalog.Models.Where(model => model.Contracts.Count > 0).Select(model => model.Id))}
            {Input(values, "strike", "Strikes", "Such as: 95,100,105")}
            {Input(values, "maturity", "Maturities", "Years, 30d, 120s or a date.", isRequired: true)}
            {Select(values, "type", "Type", ["call", "put"])}{Select(values, "exercise", "Exercise", ["european", "american", "bermudan"])}
            {Select(values, "payoff", "Payoff", Enum.GetValues<PayoffKind>().Select(Json.NameOf))}{Input(values, "barrier", "Barrier")}
            {Input(values, "every", "Dates every", "Such as: 30d. Blank: continuous.")}{Input(values, "start", "Forward start")}
            {Input(values, "version", "Version", "Default: the current fit.")}{Input(values, "spot", "Spot", "Default: the fit's.")}
            {Input(values, "rate", "Rate", "A decimal a year.")}{Input(values, "dividend", "Dividend yield")}
            {Input(values, "param", "Parameters", "NAME=VALUE, with spaces between.")}
            {Input(values, "set", "Settings", "Such as: paths=200000")}
            <div class="full"><button>Price</button></div>
            </form>{answer}
            """));
    }

    private static Task GoToAsync(HttpContext http, string job)
    {
        Dashboard.SeeOther(http, Links.Job(job));
        return Task.CompletedTask;
    }

    private static Page Started(string job, IEnumerable<string> warnings) => new("Started", Html.Of($"""
        <h1>The job has started</h1>{warnings.Select(warning => Html.Of($"""<p class="warning">{warning}</p>"""))}
        <p>{Links.To(Links.Job(job), $"Follow job {job}")}</p>
        """));

    private static Html Flag(string attribute, bool isSet) => isSet ? Html.Of($"{attribute}") : Html.Empty;

    private static Html ModelChoices(IGrouping<DataKind, ModelInfo> models, string[] chosen)
    {
        var boxes = models.Select(model => Html.Of($"""
            <label title="{model.Summary}">
            <input type="checkbox" name="model" value="{model.Id}" {Flag("checked", chosen.Contains(model.Id))}> {model.Id}</label>
            """));
        return Html.Of($"<fieldset><legend>Models for {Json.NameOf(models.Key)}</legend>{boxes}</fieldset>");
    }

    private static Html Input(
        Query values, string name, string label, string hint = "", string width = "", string type = "text", bool isRequired = false) =>
        Html.Of($"""
            <label class="{width}">{label}
            <input type="{type}" name="{name}" value="{values.Word(name)}" {Flag("required", isRequired)}><small>{hint}</small></label>
            """);

    private static Html Select(Query values, string name, string label, IEnumerable<string> choices, string hint = "")
    {
        var options = choices.Select(choice =>
            Html.Of($"""<option value="{choice}" {Flag("selected", choice == values.Word(name))}>{choice}</option>"""));
        return Html.Of($"""<label>{label}<select name="{name}">{options}</select><small>{hint}</small></label>""");
    }

    private async Task<Html> AnswerAsync(HttpContext http, PriceRequest request)
    {
        var (result, job) = await service.AnswerAsync(request, Gate.CallerOf(http), http.RequestAborted);
        if (job is not null)
        {
            Dashboard.SeeOther(http, Links.Job(job));
        }

        return result is null
            ? Html.Empty
            : await service.OffloadAsync(() => Html.Join(ReportPage.SectionsOf(result, service.Fits).Select(Sections.Of)));
    }
}
