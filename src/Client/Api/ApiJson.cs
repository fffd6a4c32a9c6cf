using System.Text.Json;
using System.Text.Json.Nodes;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace CalGrid.Client.Api;

/// <summary>Reads and writes the bodies of the API.</summary>
internal static class ApiJson
{
    public const string ContentType = "application/json; charset=utf-8";

    /// <summary>The content type of a dataset in its stored form, which the tool sends in place of the file that it has read.</summary>
    public const string DatasetType = "application/vnd.calgrid.dataset+json";

    /// <summary>The tool's JSON on one line, with the characters that mean something in HTML escaped.</summary>
    public static JsonSerializerOptions Options { get; } = new(Json.Document) { WriteIndented = false, Encoder = null };

    public static void LimitBody(HttpContext http, int mostBytes) =>
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = mostBytes;

    public static async Task<byte[]> ReadBytesAsync(HttpContext http)
    {
        using var buffer = new MemoryStream();
        await http.Request.Body.CopyToAsync(buffer, http.RequestAborted);
        return buffer.ToArray();
    }

    public static JsonNode? Parse(byte[] body) =>
        Refusing(() =>
        {
            var text = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true)
                .GetString(body)
                .TrimStart('\uFEFF');
            var json = JsonNode.Parse(text, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false });

            // Nodes decode their strings only when asked, so this finds a broken escape now.
            _ = json?.DeepClone().ToJsonString();
            return json;
        });

    public static T Parse<T>(byte[] body) =>
        Refusing(() => JsonSerializer.Deserialize<T>(body, RequestFormat.Strict) ?? throw new JsonException("It is null."));

    /// <summary>Reads a request, for which a malformed member is as bad as malformed JSON.</summary>
    public static Request ToRequest(JsonNode? json)
    {
        try
        {
            return RequestFormat.Standard.Read(json);
        }
        catch (InputException mistake)
        {
            throw new RefusedException(StatusCodes.Status400BadRequest, mistake.Message);
        }
    }

    public static Task WriteAsync(HttpContext http, object body, int status = StatusCodes.Status200OK)
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(body, body.GetType(), Options);
        http.Response.StatusCode = status;
        http.Response.ContentType = ContentType;
        http.Response.ContentLength = bytes.Length;
        return http.Response.Body.WriteAsync(bytes, http.RequestAborted).AsTask();
    }

    private static T Refusing<T>(Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error)
            when (error is JsonException or NotSupportedException or ArgumentException or InvalidOperationException or FormatException)
        {
            throw new RefusedException(
                StatusCodes.Status400BadRequest,
                $"The body is not valid JSON of the form expected. {error.Message}");
        }
    }
}
