using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text.Json;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Api;

/// <summary>
/// The commonest call, one closed-form price from a stored fit, answered with the same bytes as the general route gives.
/// The pricer and the text around the price are kept with the cached fit; the price is computed every time.
/// </summary>
internal sealed class QuickPrices(FitCache fits, ServerInstruments instruments)
{
    private readonly ConditionalWeakTable<Fit, Prepared?> _prepared = [];

    /// <summary>False, with nothing written, if the call is not of that kind.</summary>
    public async ValueTask<bool> TryAnswerAsync(HttpContext http)
    {
        var began = TimeProvider.System.GetTimestamp();
        var query = Query.Of(http);
        if (TermsOf(query, http.Request.Query) is not { } terms || query.Word("model") is not { } model || model.Contains(','))
        {
            return false;
        }

        var fit = await fits.LoadAsync(Route.Value(http, "id"), Catalog.Find(model).Id, query.Integer("version"));
        if (_prepared.GetValue(fit, Prepare) is not { } prepared || prepared.Pricer.Price(terms) is not { } price)
        {
            return false;
        }

        var text = JsonSerializer.SerializeToUtf8Bytes(price, ApiJson.Options);
        http.Response.ContentType = ApiJson.ContentType;
        http.Response.ContentLength = prepared.Head.Length + text.Length + prepared.Tail.Length;
        await http.Response.StartAsync(http.RequestAborted);
        http.Response.BodyWriter.Write(prepared.Head);
        http.Response.BodyWriter.Write(text);
        http.Response.BodyWriter.Write(prepared.Tail);
        instruments.OnPriced(fit.Model, TimeProvider.System.GetElapsedTime(began));
        return true;
    }

    private static OptionTerms? TermsOf(Query query, IQueryCollection all)
    {
        foreach (var (name, _) in all)
        {
            if (name is not ("model" or "strike" or "maturity" or "type" or "exercise" or "version"))
            {
                return null;
            }
        }

        return Text.ToNumber(query.Word("strike")) is { } strike && Maturity.Find(query.Word("maturity") ?? "") is { } maturity
            ? query.ToTerms(strike, maturity)
            : null;
    }

    private Prepared? Prepare(Fit fit)
    {
        if (QuickPricer.Of(fit, fits) is not { } pricer)
        {
            return null;
        }

        var opening = "\"prices\":["u8;
        var frame = JsonSerializer.SerializeToUtf8Bytes(pricer.Frame, ApiJson.Options);
        var inside = frame.AsSpan().IndexOf(opening) + opening.Length;
        return new Prepared(pricer, frame[..inside], frame[inside..]);
    }

    private sealed record Prepared(QuickPricer Pricer, byte[] Head, byte[] Tail);
}
