namespace CalGrid.Client.Pages;

/// <summary>The addresses of the dashboard's pages, and the small pieces that several pages show.</summary>
internal static class Links
{
    public static string Job(string job) => $"/jobs/{Uri.EscapeDataString(job)}";

    // An instrument's name may be anything, "..", say, so it travels in the query and not in the path.
    public static string Instrument(string instrument) => $"/instrument?instrument={Uri.EscapeDataString(instrument)}";

    public static string OfFit(string page, string instrument, string model, int version) =>
        $"{page}?instrument={Uri.EscapeDataString(instrument)}&model={model}&version={version}";

    public static Html To(string address, object text) => Html.Of($"""<a href="{address}">{text}</a>""");

    public static Html Badge(string state) => Html.Of($"""<span class="status {state}">{state}</span>""");

    /// <param name="subject">What the button acts on, for someone who hears the page.</param>
    public static Html Button(string address, string text, string subject) =>
        Html.Of($"""<form method="post" action="{address}"><button aria-label="{text} {subject}">{text}</button></form>""");
}
