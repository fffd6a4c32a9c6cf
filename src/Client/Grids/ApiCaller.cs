using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using CalGrid.Client.Api;
using CalGrid.Grains;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Grids;

/// <summary>Calls a server, and turns its refusals back into the errors that a local command would have given.</summary>
internal sealed class ApiCaller(Uri url, string? apiKey, Patience patience) : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !url.IsLoopback })
    {
        BaseAddress = new Uri($"{url.AbsoluteUri.TrimEnd('/')}/"),
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { Authorization = string.IsNullOrEmpty(apiKey) ? null : new AuthenticationHeaderValue("Bearer", apiKey) },
    };

    private bool _hasAnswered;

    public async Task<T> GetAsync<T>(string path, CancellationToken cancellation) =>
        Read<T>((await SendAsync(HttpMethod.Get, path, null, cancellation)).Body);

    public Task<(HttpStatusCode Status, byte[] Body)> SendJsonAsync(
        HttpMethod method,
        string path,
        object? body,
        CancellationToken cancellation) =>
        SendAsync(
            method,
            path,
            body is null ? null : (JsonSerializer.SerializeToUtf8Bytes(body, Json.Exact), "application/json"),
            cancellation);

    /// <summary>
    /// A read waits out an outage of a server that has answered before; a change is sent once, since its outcome would be unknown.
    /// </summary>
    public Task<(HttpStatusCode Status, byte[] Body)> SendAsync(
        HttpMethod method,
        string path,
        (byte[] Bytes, string Type)? body,
        CancellationToken cancellation) =>
        method == HttpMethod.Get && _hasAnswered
            ? patience.RunAsync(() => SendOnceAsync(method, path, body, cancellation), cancellation)
            : SendOnceAsync(method, path, body, cancellation);

    public T Read<T>(byte[] body) => (T)Read(body, typeof(T));

    public object Read(byte[] body, Type type)
    {
        try
        {
            return JsonSerializer.Deserialize(body, type, Json.Document) ?? throw new JsonException("It is null.");
        }
        catch (JsonException error)
        {
            throw new IOException($"{url} did not answer as a CalGrid server of this version would: {error.Message}", error);
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task<(HttpStatusCode, byte[])> SendOnceAsync(
        HttpMethod method,
        string path,
        (byte[] Bytes, string Type)? body,
        CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path);
        if (body is var (bytes, type))
        {
            // A large body waits for the server's word, so that a refusal arrives in place of a broken connection.
            request.Content = new ByteArrayContent(bytes) { Headers = { ContentType = new MediaTypeHeaderValue(type) } };
            request.Headers.ExpectContinue = bytes.Length > 1 << 20;
        }

        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            var answer = await response.Content.ReadAsByteArrayAsync(cancellation);
            _hasAnswered = true;
            return response.IsSuccessStatusCode ? (response.StatusCode, answer) : throw Refusal(response, answer);
        }
        catch (HttpRequestException error)
        {
            throw new StoreUnavailableException($"Cannot reach the server at {url}: {error.Message}");
        }
    }

    private Exception Refusal(HttpResponseMessage response, byte[] body)
    {
        var status = response.StatusCode;
        var detail =
            response.Content.Headers.ContentType?.MediaType == ApiProblem.ContentType
                ? Read<ApiProblem>(body).Detail
                : $"{url} answered {(int)status}.";
        return status switch
        {
            HttpStatusCode.Unauthorized => new InputException($"The server at {url} needs a valid API key in CALGRID_APIKEY."),
            HttpStatusCode.TooManyRequests or > HttpStatusCode.InternalServerError => new StoreUnavailableException(detail),
            HttpStatusCode.InternalServerError => new IOException(detail),
            HttpStatusCode.NotFound => new InputException(detail).AsNotFound(),
            _ => new InputException(detail),
        };
    }
}
