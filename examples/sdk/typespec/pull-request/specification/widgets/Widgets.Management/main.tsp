import "@typespec/http";

using Http;

@service(#{ title: "Widgets" })
namespace Widgets;

model Widget {
  id: string;
  color: string;
}

@route("/widgets") @get op list(): Widget[];
@route("/widgets/{id}/paint") @post op paint(@path id: string, color: string): Widget;
