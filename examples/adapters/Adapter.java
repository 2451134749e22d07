// An adapter round a toy engine: javac Adapter.java && cda-test --keep-alive -- java Adapter

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

public class Adapter {
    static class Order {
        final String id;
        final boolean isBuy;
        final long price;
        long quantity;

        Order(String id, boolean isBuy, long quantity, long price) {
            this.id = id;
            this.isBuy = isBuy;
            this.quantity = quantity;
            this.price = price;
        }
    }

    // Put your own engine in the place of this one.
    static class Engine {
        final List<Order> book = new ArrayList<>(); // oldest first

        void cancel(String id) {
            book.removeIf(order -> order.id.equals(id));
        }

        // Returns the resting orders that this one trades with, each with the quantity of its trade.
        List<Order> submit(Order order) {
            long sign = order.isBuy ? 1 : -1;
            List<Order> crossed = new ArrayList<>(book), fills = new ArrayList<>();
            crossed.removeIf(each -> each.isBuy == order.isBuy || sign * each.price > sign * order.price);
            crossed.sort(Comparator.comparingLong(each -> sign * each.price));
            for (Order resting : crossed) {
                long quantity = Math.min(order.quantity, resting.quantity);
                order.quantity -= quantity;
                resting.quantity -= quantity;
                if (quantity > 0) fills.add(new Order(resting.id, resting.isBuy, quantity, resting.price));
            }
            book.add(order);
            book.removeIf(each -> each.quantity == 0);
            return fills;
        }
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
        PrintWriter out = new PrintWriter(System.out);
        List<String> header = null;
        Engine engine = null;
        for (String line; (line = in.readLine()) != null; ) {
            List<String> cells = List.of(line.split(",", -1));
            if (line.isEmpty()) { // the end of a log
                header = null;
                out.println();
                out.flush();
            } else if (header == null) {
                header = cells;
                engine = new Engine();
                out.println("bid_id,ask_id,quantity,price");
            } else {
                String command = cells.get(header.indexOf("command")), id = cells.get(header.indexOf("id"));
                if (command.equals("delete")) {
                    engine.cancel(id);
                    continue;
                }
                long quantity = Long.parseLong(cells.get(header.indexOf("quantity")));
                long price = Long.parseLong(cells.get(header.indexOf("price")));
                Order order = new Order(id, command.equals("buy"), quantity, price);
                for (Order fill : engine.submit(order)) {
                    String ids = order.isBuy ? order.id + "," + fill.id : fill.id + "," + order.id;
                    out.println(ids + "," + fill.quantity + "," + fill.price);
                }
            }
        }
        out.flush();
    }
}
