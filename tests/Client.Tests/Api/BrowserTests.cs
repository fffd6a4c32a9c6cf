using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CalGrid.Client.Tests.Api;

public sealed class BrowserTests
{
    [Fact]
    public async Task AQuant_UploadsAFile_WatchesTheJob_OpensTheFit_AndGetsAPrice()
    {
        var chromium = Needs.Program("chromium", "chromium-browser", "google-chrome");
        using var tool = new Tool();
        using var server = await TestServer.StartAsync(["--store", tool.Store]);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1280, Height = 720 } });
        List<string> faults = [];
        page.PageError += (_, error) => faults.Add(error);
        page.Console += (_, message) => faults.AddRange(message.Text.Contains("Content Security Policy") ? [message.Text] : []);
        page.Request += (_, request) => faults.AddRange(request.Url.StartsWith(server.Url, StringComparison.Ordinal) ? [] : [request.Url]);
        page.SetDefaultTimeout((float)Eventually.Limit.TotalMilliseconds);
        SetDefaultExpectTimeout((float)Eventually.Limit.TotalMilliseconds);
        async Task FollowAsync(AriaRole role, string name)
        {
            Assert.True(
                await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
                $"{page.Url} is wider than a laptop.");
            await page.GetByRole(role, new() { Name = name }).First.PressAsync("Enter");
        }

        async Task CalibrateAsync(string model, string settings)
        {
            await page.GetByLabel("Market data file").SetInputFilesAsync(Repository.Sample("gbpusd_daily.csv"));
            await page.GetByLabel(model, new() { Exact = true }).CheckAsync();
            await page.GetByLabel("Fit from").FillAsync("2020-01-01");
            await page.GetByLabel("Settings").FillAsync(settings);
            await FollowAsync(AriaRole.Button, "Calibrate");
        }

        await page.GotoAsync(server.Url);
        await FollowAsync(AriaRole.Link, "Calibrate a file");
        await CalibrateAsync("hme", "strats=1");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Did you mean 'starts'?");
        await page.GetByLabel("--column").FillAsync("volume");
        await CalibrateAsync("hme", "");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("volume");
        await page.GetByLabel("--column").FillAsync("");
        await CalibrateAsync("hme", "starts=10000 tolerance=0");
        await Expect(page.GetByRole(AriaRole.Progressbar)).ToBeVisibleAsync();
        await FollowAsync(AriaRole.Button, "Cancel");
        await Expect(page.GetByText("cancelled")).ToBeVisibleAsync();

        await FollowAsync(AriaRole.Link, "Calibrate");
        await CalibrateAsync("garch", "");
        await Expect(page.GetByText("completed")).ToBeVisibleAsync();
        await FollowAsync(AriaRole.Link, "gbpusd_daily garch v1");
        await Expect(page.GetByRole(AriaRole.Cell, new() { Name = "omega" }).First).ToBeVisibleAsync();
        await FollowAsync(AriaRole.Link, "Price from this fit");
        await page.GetByLabel("Strikes").FillAsync("1.25");
        await page.GetByLabel("Maturities").FillAsync("30d");
        await FollowAsync(AriaRole.Button, "Price");

        var expected = (double)
            (await server.SendAsync("GET /v1/instruments/gbpusd_daily/price?model=garch&strike=1.25&maturity=30d")).Json["prices"][0][
                "price"
            ];
        await Expect(page.GetByRole(AriaRole.Main))
            .ToContainTextAsync(FormattableString.Invariant($"{Math.Floor(expected * 1e3) / 1e3:F3}"));
        Assert.Empty(faults);
    }
}
